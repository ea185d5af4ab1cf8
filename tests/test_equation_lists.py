import pytest

from scripts.mutate import ROOT, mutations


@pytest.mark.parametrize("topic", sorted({mutation.topic for mutation in mutations()}))
def test_each_listed_equation_is_still_where_the_list_says(topic):
    for mutation in (one for one in mutations() if one.topic == topic):
        source = (ROOT / "fishind_app" / mutation.file).read_text(encoding="utf-8")
        broken = mutation.applied_to(source)
        assert broken != source, mutation.name
        compile(broken, mutation.file, "exec")
        for test in mutation.tests:
            file, _, name = test.split("[")[0].partition("::")
            assert name in (ROOT / "tests" / file).read_text(encoding="utf-8"), mutation.name
