# From district statistics to projective averages and contrasts.


rule compile_kernels:
    """Compile once, while the files are being read, rather than in every job."""
    priority: 1
    output:
        done=KERNELS_COMPILED,
    script:
        "../../scripts/compile_kernels.py"


rule score_districts:
    """Every statistic, for every district of every plan."""
    input:
        **ENSEMBLE,
        **stored("precincts", "district_columns", "compared"),
        **stored_if(lambda s: s.measures_compactness, "boundaries"),
    output:
        **stored("scores"),
    params:
        statistics=of_study(lambda s: s.scored_statistics),
    threads: threads_for_input
    script:
        "../../scripts/score_districts.py"


rule choose_examples:
    """Seeded draws for the lineup, and the compared plan's place in it."""
    input:
        **stored("plans", "ensemble", "compared"),
    output:
        **stored("examples"),
    params:
        **settings("seed"),
        place=of_study(lambda s: s.spec.figures.lineup_place),
    script:
        "../../scripts/choose_examples.py"


rule project:
    """Each precinct's average, spread and histogram, and whether the chains agree."""
    input:
        **ENSEMBLE,
        **stored("scores"),
    output:
        **stored("projection"),
    threads: threads_for_input
    script:
        "../../scripts/project.py"


rule contrast:
    """The plans against the average, raw and as z-scores."""
    input:
        **stored("scores", "projection", "compared", "examples"),
    output:
        **stored("contrasts"),
    script:
        "../../scripts/contrast.py"
