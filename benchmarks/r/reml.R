# Fits the model of benchmarks/reml.py to records.csv, with the package that is named.
peer <- commandArgs(trailingOnly = TRUE)[1]
suppressMessages(library(peer, character.only = TRUE))

memory_gb <- function(field) {
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e9
}

records <- read.csv("records.csv")
for (name in c("year", "month", "area", "sonar", "nets", "vessel")) {
  records[[name]] <- factor(records[[name]])
}
model <- log(catch) ~ year + month + area + log(hours) + moon + moon_ahead + sonar + nets +
  log(engine) + month:year + area:year + (1 | vessel)

# Each leaves out every check that it can, though ours still looks for aliased columns.
fits <- list(
  lme4 = function() {
    control <- lmerControl(calc.derivs = FALSE, check.rankX = "ignore", check.scaleX = "ignore")
    fit <- lmer(model, records, REML = TRUE, control = control)
    list(fit, fixef(fit), vcov(fit, correlation = FALSE), VarCorr(fit)$vessel[1])
  },
  glmmTMB = function() {
    control <- glmmTMBControl(rank_check = "skip", conv_check = "skip", eigval_check = FALSE)
    fit <- glmmTMB(model, records, REML = TRUE, sparseX = c(cond = TRUE), control = control)
    list(fit, fixef(fit)$cond, vcov(fit)$cond, VarCorr(fit)$cond$vessel[1])
  }
)

invisible(gc())
loaded_gb <- memory_gb("VmRSS")
seconds <- system.time(found <- fits[[peer]]())
peak_gb <- memory_gb("VmHWM")

jsonlite::write_json(
  list(
    version = as.character(packageVersion(peer)),
    seconds = seconds[["user.self"]] + seconds[["sys.self"]],
    loaded_gb = loaded_gb,
    peak_gb = peak_gb,
    coefficients = as.list(found[[2]]),
    errors = sqrt(Matrix::diag(found[[3]])),
    variances = c(found[[4]], sigma(found[[1]])^2)
  ),
  "answer.json", auto_unbox = TRUE, digits = NA
)
