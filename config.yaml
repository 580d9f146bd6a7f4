# Override any key on the command line, as in
#   snakemake --cores all --config studies=oregon 'levels=[0.01,0.02,0.05]'

# demo, oregon, alarm:NC, alarm:all, or paths of study files
studies: [demo]

# pFDR levels to select precincts at, each in (0, 1]
levels: [0.01, 0.05]

# st (the paper's), bh (pi0 = 1) or calibrated: the one that the maps and the q column use
procedure: st

# two-sided (as in the paper's figures), greater or less
alternative: two-sided

# For the lineup, for sampling and for resampling weighted plans
seed: 2024

# Any of pdf, png and svg
figure_formats: [pdf, png]

results: results

# ALARM's files. Those already in alarm_dir are used; the others are downloaded into it.
alarm_dir: data/alarm
alarm_version: "15.0"
dataverse_url: https://dataverse.harvard.edu
