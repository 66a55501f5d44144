# %% [markdown]
# # Zero-inflated first differences
#
# Differencing a panel removes each person's fixed effect. But many wages do not move from one year to the next, so
# the difference is a mixture: a mass at zero, and a continuous part.

# %%
import replic

wages = replic.load_data("psid")
print(f"{(wages.groupby('id')['wage'].diff().dropna() == 0).mean():.1%} of the yearly changes are zero")

# %% [markdown]
# Write the equation in levels. The result holds three models: `naive` regresses all changes, `subset` only the
# non-zero ones, and `change` is a probit for whether the wage moved.

# %%
fit = replic.zero_inflated_panel(wages, "log(wage) ~ log(experience) + union", unit="id", time="year", draws=199)
fit.plot()

# %% [markdown]
# No coefficient is the effect on the expected change. A regressor acts on the size of a move and on its chance, and
# the average partial effect adds the two.

# %%
fit.average_partial_effects()

# %% [markdown]
# Since the chance of a move differs between people, so does the effect.

# %%
fit.partial_effects().describe()
