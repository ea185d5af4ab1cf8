// The likelihood of the length-based fit, with M and growth fixed, in TMB.
//
// Whatever does not depend on a parameter is data, including the unfished stock that one recruit
// in each month leaves. Only what is observed is summed, and zeros never reach the tape.
#include <TMB.hpp>

// A month's survival and growth, for each row of the stock: chances[month][row][jump].
namespace band {
std::vector<double> chances;
std::vector<int> widths;
int widest;
}

// Growth is linear, so its reverse is its transpose, and one node stands for the whole band. That is
// three times as fast as taping the band. The input is the stock, the month, and whether to transpose.
TMB_ATOMIC_VECTOR_FUNCTION(
    grow, tx.size() - 2,
    int rows = ty.size();
    int first = rows * (int)tx[rows];
    bool transposed = tx[rows + 1];
    const double *__restrict from = &tx[0];
    double *__restrict to = &ty[0];
    for (int row = 0; row < rows; row++) {
      const double *chance = &band::chances[(first + row) * band::widest];
      int width = band::widths[first + row];
      if (transposed) {
        to[row] = 0;
        for (int b = 0; b < width; b++) to[row - b] += chance[b] * from[row];
      } else {
        double sum = 0;
        for (int b = 0; b < width; b++) sum += chance[b] * from[row - b];
        to[row] = sum;
      }
    },
    int rows = py.size();
    CppAD::vector<Type> back(rows + 2);
    for (int row = 0; row < rows; row++) back[row] = py[row];
    back[rows] = tx[rows];
    back[rows + 1] = Type(1) - tx[rows + 1];
    CppAD::vector<Type> slopes = grow(back);
    for (int row = 0; row < rows; row++) px[row] = slopes[row];
    px[rows] = px[rows + 1] = Type(0);)

template <class Type>
Type at_least(Type x, Type least) { return CppAD::CondExpLt(x, least, least, x); }

template <class Type>
Type at_most(Type x, Type most) { return CppAD::CondExpGt(x, most, most, x); }

template <class Type>
Type normal(Type squares, int n, Type variance) {
  return 0.5 * (n * log(2 * M_PI * variance) + squares / variance);
}

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_VECTOR(length_mm);
  DATA_VECTOR(weight_kg);  // these three by sex and then length, as the stock is
  DATA_VECTOR(eggs_each);
  DATA_VECTOR(recruit_spread);
  DATA_VECTOR(chances);
  DATA_IVECTOR(widths);
  DATA_SCALAR(to_mid_month);
  DATA_MATRIX(unfished_by_month);
  DATA_VECTOR(unfished_eggs_by_month);
  DATA_VECTOR(catch_kg);  // by step, counted from the first month of the first year
  DATA_VECTOR(season_angle);
  DATA_MATRIX(simplex);
  DATA_INTEGER(first_deviation);
  DATA_VECTOR(recruitment_sd_bounds);
  DATA_VECTOR(steepness_prior);
  DATA_IVECTOR(rate_step);
  DATA_VECTOR(log_rate);
  DATA_IVECTOR(survey_step);
  DATA_VECTOR(log_survey);
  DATA_IVECTOR(biomass_step);
  DATA_VECTOR(log_biomass_t);
  DATA_VECTOR(least_sd);  // of those three indices
  DATA_IVECTOR(length_step);
  DATA_IVECTOR(length_sex);
  DATA_MATRIX(length_shares);
  DATA_VECTOR(length_most_size);
  DATA_IVECTOR(grade_step);
  DATA_IVECTOR(grade_of_class);
  DATA_MATRIX(grade_shares);
  DATA_SCALAR(grade_most_size);

  PARAMETER(log_r0);
  PARAMETER(steepness);
  PARAMETER(peak);
  PARAMETER(concentration);
  PARAMETER(q_cos);
  PARAMETER(q_sin);
  PARAMETER(fleet_l50);
  PARAMETER(log_fleet_slope);
  PARAMETER(survey_l50);
  PARAMETER(log_survey_slope);
  PARAMETER_VECTOR(coordinates);

  int classes = length_mm.size(), rows = weight_kg.size(), steps = catch_kg.size();
  band::widest = chances.size() / widths.size();
  band::widths.assign(widths.data(), widths.data() + widths.size());
  band::chances.resize(chances.size());
  for (int i = 0; i < chances.size(); i++) band::chances[i] = asDouble(chances[i]);

  vector<Type> fleet = 1 / (1 + exp(exp(log_fleet_slope) * (fleet_l50 - length_mm)));
  vector<Type> survey = 1 / (1 + exp(exp(log_survey_slope) * (survey_l50 - length_mm)));
  vector<Type> fleet_kg(rows), survey_kg(rows), season(12);
  for (int row = 0; row < rows; row++) {
    fleet_kg[row] = fleet[row % classes] * (weight_kg[row] * to_mid_month);
    survey_kg[row] = survey[row % classes] * (weight_kg[row] * to_mid_month);
  }
  for (int m = 0; m < 12; m++) season[m] = exp(concentration * cos(M_PI / 6 * (m + 1 - peak)));
  season /= season.sum();
  vector<Type> log_q = q_cos * cos(season_angle) + q_sin * sin(season_angle);
  vector<Type> deviations = simplex * coordinates;

  Type r0 = exp(log_r0), nll = 0;
  vector<Type> arrivals = r0 * season, unfished = unfished_by_month * arrivals;
  Type unfished_eggs = (unfished_eggs_by_month * arrivals).sum(), eggs = unfished_eggs;
  CppAD::vector<Type> stock(rows + 2);
  for (int row = 0; row < rows; row++) stock[row] = unfished[row];
  stock[rows + 1] = 0;

  auto total = [&](const vector<Type> &each) {
    Type sum = 0;
    for (int row = 0; row < rows; row++) sum += each[row] * stock[row];
    return sum;
  };
  // Σ o ln(o / p), and the degrees of freedom.
  auto distance = [&](const matrix<Type> &shares, int i, const vector<Type> &caught, int &freedom) {
    Type scale = 1 / caught.sum(), sum = 0;
    double constant = log(1 + 1e-6 * caught.size());
    int seen = 0;
    for (int k = 0; k < caught.size(); k++) {
      double o = asDouble(shares(i, k));
      if (o == 0) continue;
      seen++;
      constant += o * log(o);
      sum += o * log(caught[k] * scale + 1e-6);
    }
    freedom = std::max(seen - 1, 1);
    return Type(constant - sum);
  };

  vector<Type> rate_errors = log_rate, survey_errors = log_survey, biomass_errors = log_biomass_t;
  int rates = 0, surveys = 0, biomasses = 0, lengths = 0, grades = 0, grade_freedom = 0;
  auto is_due = [](const vector<int> &when, int next, int step) {
    return next < when.size() && when[next] == step;
  };
  Type grade_distance = 0;
  for (int year = 0; year < steps / 12; year++) {
    Type ratio = eggs / unfished_eggs, taken = 0;
    Type recruits = r0 * 4 * steepness * ratio / (1 - steepness + (5 * steepness - 1) * ratio);
    int deviation = year - first_deviation;
    if (deviation >= 0 && deviation < deviations.size()) recruits *= exp(deviations[deviation]);
    eggs = 0;
    for (int m = 0; m < 12; m++) {
      int step = 12 * year + m, freedom;
      Type arriving = recruits * season[m];
      for (int row = 0; row < rows; row++) {
        if (asDouble(recruit_spread[row]) > 0) stock[row] += arriving * recruit_spread[row];
        if (asDouble(eggs_each[row]) > 0) eggs += stock[row] * eggs_each[row];
      }

      if (is_due(survey_step, surveys, step)) survey_errors[surveys++] -= log(total(survey_kg));
      if (is_due(biomass_step, biomasses, step))
        biomass_errors[biomasses++] -= log(total(survey_kg) / 1000);
      for (; is_due(length_step, lengths, step); lengths++) {
        vector<Type> caught = survey;
        for (int c = 0; c < classes; c++) caught[c] *= stock[length_sex[lengths] * classes + c];
        Type far = distance(length_shares, lengths, caught, freedom);
        Type size = at_least(at_most(0.5 * freedom / far, length_most_size[lengths]), Type(2));
        nll += size * far - 0.5 * freedom * log(size);
      }
      if (is_due(grade_step, grades, step)) {
        vector<Type> caught(grade_shares.cols());
        caught.setZero();
        for (int row = 0; row < rows; row++)
          caught[grade_of_class[row % classes]] += fleet_kg[row] * stock[row];
        grade_distance += distance(grade_shares, grades++, caught, freedom);
        grade_freedom += freedom;
      }

      if (asDouble(catch_kg[step]) > 0) {
        Type biomass = total(fleet_kg), rate = at_most(catch_kg[step] / biomass, Type(0.95));
        taken += rate * biomass;
        if (is_due(rate_step, rates, step))
          rate_errors[rates++] -= log_q[m] + log(biomass * (1 - rate / 2));
        for (int c = 0; c < classes; c++) {
          Type left = 1 - rate * fleet[c];
          stock[c] *= left;
          stock[classes + c] *= left;
        }
      }
      stock[rows] = m;
      CppAD::vector<Type> grown = grow(stock);
      for (int row = 0; row < rows; row++) stock[row] = grown[row];
    }
    Type shortfall = log((catch_kg.segment(12 * year, 12).sum() + 1e-9) / (taken + 1e-9)) / 0.0005;
    nll += 0.5 * shortfall * shortfall;
  }

  Type size = at_least(at_most(0.5 * grade_freedom / grade_distance, grade_most_size), Type(2));
  nll += size * grade_distance - 0.5 * grade_freedom * log(size);
  rate_errors -= rate_errors.mean();
  survey_errors -= survey_errors.mean();
  int source = 0;
  for (const vector<Type> &errors : {rate_errors, survey_errors, biomass_errors}) {
    Type squares = (errors * errors).sum(), least = least_sd[source++];
    nll += normal(squares, errors.size(), at_least(squares / Type(errors.size()), least * least));
  }
  Type squares = (deviations * deviations).sum();
  vector<Type> bounds = recruitment_sd_bounds * recruitment_sd_bounds;
  Type variance = at_most(at_least(squares / Type(deviations.size()), bounds[0]), bounds[1]);
  Type score = (steepness - steepness_prior[0]) / steepness_prior[1];
  return nll + normal(squares, deviations.size(), variance) + 0.5 * score * score;
}
