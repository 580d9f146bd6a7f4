# From district statistics to projective averages and contrasts.


rule compile_kernels:
    """Compile once, while the files are being read, rather than in every job."""
    priority: 1
    output:
        done=touch(RESULTS / ".logs" / "kernels_compiled"),
    params:
        code=code("compile_kernels"),
    log:
        str(RESULTS / ".logs" / "compile_kernels.log"),
    threads: 1
    resources:
        mem_mb=600,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../../scripts/compile_kernels.py"


rule score_districts:
    """Every statistic, for every district of every plan."""
    input:
        **stored("precincts", "plans", "ensemble", "district_columns", "compared"),
        boundaries=files_if(lambda s: s.measures_compactness, *stored("boundaries").values()),
        kernels=ancient(rules.compile_kernels.output.done),
    output:
        **stored("scores"),
        notes=notes_file("score_districts"),
    params:
        code=code("score_districts"),
        statistics=statistics("formula", "undefined"),
    log:
        log_file("score_districts"),
    threads: threads_for_input
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/score_districts.py"


rule choose_examples:
    """Seeded draws for the lineup, and the compared plan's place in it."""
    input:
        **stored("plans", "ensemble", "compared"),
    output:
        **stored("examples"),
    params:
        code=code("choose_examples"),
        seed=SETTINGS.seed,
        place=of_study(lambda s: s.spec.figures.lineup_place),
    log:
        log_file("choose_examples"),
    threads: 1
    resources:
        mem_mb=memory(0.2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/choose_examples.py"


rule project:
    """Each precinct's average, spread and histogram, and whether the chains agree."""
    input:
        **stored("plans", "ensemble", "scores"),
        kernels=ancient(rules.compile_kernels.output.done),
    output:
        **stored("projection"),
    params:
        code=code("project"),
    log:
        log_file("project"),
    threads: threads_for_input
    resources:
        mem_mb=memory(2),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/project.py"


rule contrast:
    """The plans against the average, raw and as z-scores."""
    input:
        **stored("scores", "projection", "compared", "examples"),
    output:
        **stored("contrasts"),
    params:
        code=code("contrast"),
    log:
        log_file("contrast"),
    threads: 1
    resources:
        mem_mb=memory(6),
        runtime=minutes(0.01),
    conda:
        ENVIRONMENT
    script:
        "../../scripts/contrast.py"
