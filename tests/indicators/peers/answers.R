# Writes answers.json for simulated.csv, which is made up. Run it in this folder.
library(glmmTMB)
d <- read.csv("simulated.csv")
d[c("year", "vessel", "zone")] <- lapply(d[c("year", "vessel", "zone")], factor)
caught <- d[d$catch > 0, ]

mixed <- function(fit) list(
  estimate = unname(fixef(fit)$cond),
  se = unname(sqrt(diag(vcov(fit)$cond))),
  variances = unname(sapply(VarCorr(fit)$cond, c)),
  log_likelihood = c(logLik(fit))
)
terms <- ~ year + zone + (1 | vessel) + (1 | vessel:year)
knots <- quantile(caught$depth, 0:4 / 4)
plain <- lm(log(catch) ~ year + zone + depth + log(hours), caught)
tests <- car::Anova(update(plain, ~ . + year:zone))
counts <- glm(catch ~ year + zone + offset(log(hours)), quasipoisson, d, epsilon = 1e-12)
profile <- MASS::boxcox(update(plain, catch ~ .), lambda = seq(-1, 1.5, 0.05), plotit = FALSE)
curved <- lm(log(catch) ~ year + splines::ns(depth, knots = knots[2:4]), caught)

answers <- list(
  made_by = paste(R.version.string, "with glmmTMB", packageVersion("glmmTMB")),
  logit = mixed(glmmTMB(update(terms, catch > 0 ~ .), d, binomial)),
  gamma = mixed(glmmTMB(update(terms, catch ~ . + offset(log(hours))), caught, Gamma("log"))),
  tweedie = mixed(glmmTMB(update(terms, catch ~ . + offset(log(hours))), d, tweedie)),
  dispersion = mixed(glmmTMB(update(terms, steady^(1 / 3) ~ .), d, dispformula = ~zone, REML = TRUE)),
  quasi_poisson = list(estimate = unname(coef(counts)), se = unname(sqrt(diag(vcov(counts))))),
  spline_years = unname(coef(curved)[2:6]),
  gvif = unname(car::vif(plain)[, "GVIF"]),
  f = head(tests$`F value`, -1),
  box_cox = profile$y - max(profile$y)
)
jsonlite::write_json(answers, "answers.json", digits = 9, auto_unbox = TRUE, pretty = TRUE)
