# %% [markdown]
# # Quantile effects under staggered adoption
#
# States raised their minimum wages in different years. For each cohort and year, the estimator borrows the changes
# of counties that were never treated to rebuild the distribution that the cohort would have had.

# %%
import replic

counties = replic.load_data("mpdta")
fit = replic.staggered_qtt(
    counties, outcome="lemp", unit="countyreal", time="year", cohort="first.treat", placebos=True, draws=199
)
fit.plot()

# %% [markdown]
# The darker interval holds for one quantile at a time, and the lighter band for the whole curve. Before adoption the
# effects should be zero.

# %%
fit.plot_event_study()

# %% [markdown]
# Both assumptions can be checked in the untreated years: that the changes have the same distribution as the
# comparison group's, and the same dependence on the starting level. Small p-values speak against them.

# %%
fit.pre_treatment_checks()

# %% [markdown]
# Callaway and Sant'Anna's mean effects come from the same fit.

# %%
fit.mean_effects("cohort")
