# %% [markdown]
# # Zero-inflated difference-in-differences
#
# The expected change under a treatment is the probability of any change times its mean size. A treatment can move
# either. In the National Supported Work experiment, many men earned nothing both before and after.

# %%
import replic

men = replic.load_data("nsw").eval("gain = re78 - re75")
fit = replic.zero_inflated_did(men, outcome="gain", treatment="train", covariates="age + educ", draws=199)
fit

# %% [markdown]
# The naive model gives everyone the same effect. In the mixture it varies with the chance of a change.

# %%
fit.effect_distribution()

# %% [markdown]
# The additive specification lets the data choose each curve, and lets the effect vary smoothly with a modifier.
# Representative units make such a model readable.

# %%
additive = replic.zero_inflated_did(
    men, outcome="gain", treatment="train", covariates="age + educ", specification="additive", modifiers=["age"]
)
additive.conditional_effects(replic.representative_units(men, ["age", "educ"], 3))

# %% [markdown]
# The same splines are available by themselves, in mgcv's notation.

# %%
replic.fit_gam(replic.load_data("psid"), "log(wage) ~ s(experience) + s(education) + s(weeks)").plot()
