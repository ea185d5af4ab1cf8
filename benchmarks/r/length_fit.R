# The length-based fit in TMB. The argument is a folder that keeps the compiled template.
library(TMB)
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
template <- file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "length_fit.cpp")
given <- jsonlite::fromJSON("input.json")

kept <- file.path(
  commandArgs(trailingOnly = TRUE),
  paste("tmb", packageVersion("TMB"), getRversion(), tools::md5sum(template), sep = "-"),
  dynlib("length_fit")
)
if (!file.exists(kept)) {
  file.copy(template, ".")
  compile(
    "length_fit.cpp", flags = "-O3 -march=native", framework = "TMBad",
    safebounds = FALSE, safeunload = FALSE, openmp = FALSE
  )
  dir.create(dirname(kept), recursive = TRUE, showWarnings = FALSE)
  file.copy(dynlib("length_fit"), kept)
}
dyn.load(kept)

scalars <- c(
  "log_r0", "steepness", "peak", "concentration", "q_cos", "q_sin",
  "fleet_l50", "log_fleet_slope", "survey_l50", "log_survey_slope"
)
own <- seq_along(scalars)
start <- c(setNames(as.list(given$start[own]), scalars), list(coordinates = given$start[-own]))
seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])

taping <- seconds(model <- MakeADFun(given$data, start, DLL = "length_fit", silent = TRUE))
# With this scale nlminb needs a third of the evaluations that it needs with none.
search <- seconds(best <- nlminb(
  model$par, model$fn, model$gr,
  scale = 10, lower = given$lower, upper = given$upper
))
stopifnot(best$convergence == 0)
# The exact Hessian tapes the gradient on its first call. sdreport would call optimHess.
first_exact <- seconds(solve(model$he(best$par)))
exact <- seconds(solve(hessian <- model$he(best$par)))
differenced <- seconds(solve(optimHess(best$par, model$fn, model$gr)))

jsonlite::write_json(
  list(
    seconds = search + min(exact, differenced),
    with_taping = taping + search + min(first_exact, differenced),
    nll = apply(given$points, 2, model$fn),
    x = unname(best$par),
    least_nll = best$objective,
    hessian = hessian
  ),
  "answer.json", auto_unbox = TRUE, digits = NA
)
