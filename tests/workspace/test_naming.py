from fishind_app.workspace.naming import unused_name


def test_a_name_in_use_gets_the_first_free_number_whatever_its_letter_case():
    assert unused_name("Fewer", ["More"], 80) == "Fewer"
    assert unused_name("Fewer", ["fewer", "FEWER 2"], 80) == "Fewer 3"


def test_the_number_never_makes_a_name_too_long_to_be_read_back():
    assert unused_name("a" * 200, ["a" * 200], 200) == "a" * 195 + " 2"
