# %% [markdown]
# # The classic designs
#
# Comparing trainees with a national survey gets even the sign of the effect wrong, because the two groups differ.
# Matching compares each trainee with his nearest neighbour. The balance plot shows how alike that makes them.

# %%
import replic

men = replic.load_data("lalonde").query("treat == 1 or sample == 'cps'")
replic.experiment(men, outcome="re78", treatment="treat")

# %%
matched = replic.matching(men, outcome="re78", treatment="treat", covariates="age + education + black + re74 + re75")
matched

# %%
matched.plot()

# %% [markdown]
# When selection is on something unobserved, an instrument identifies the effect on those whom it moves. Being offered
# a 401(k) plan moves most households, and nobody can join without an offer.

# %%
plans = replic.instrumental_variables(
    replic.load_data("k401k"), outcome="nettfa", treatment="p401k", instruments="e401k", covariates="inc + age"
)
plans.tidy("shares")

# %% [markdown]
# At a cutoff, those just above and just below are alike but for the treatment: here, winning a Senate seat.

# %%
replic.regression_discontinuity(replic.load_data("senate").dropna(), outcome="vote", running="margin").plot()
