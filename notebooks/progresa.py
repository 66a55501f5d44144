# %% [markdown]
# # Effects beyond the mean
#
# Distributional regression gives every parameter of the outcome's distribution its own equation. First choose a
# family. Earnings in the National Supported Work experiment are zero or positive, so the candidates are zero-adjusted.

# %%
import replic

men = replic.load_data("nsw")
families = ["zero_adjusted_gamma", "zero_adjusted_lognormal", "zero_adjusted_weibull"]
replic.compare_families(men, "re78 ~ train + age + educ", families)[["family", "aic", "skewness", "kurtosis"]]

# %% [markdown]
# If the family is right, the quantile residuals are standard normal: on the diagonal, and inside the band.

# %%
fit = replic.fit_gamlss(men, "re78 ~ train + age + educ", family="zero_adjusted_gamma", draws=199)
fit.plot()

# %% [markdown]
# One fit gives the effect on any measure of the distribution, here for the typical man.

# %%
fit.treatment_effects("train", measures=["mean", "median", "gini", "zero"])

# %%
fit.plot_distributions("train")
