# Projective averages (McCartan 2024). Data flows through the stages in the order below.
# Each rule runs the script of its name in scripts/, over the library in src/projavg/.

from snakemake.utils import min_version

min_version("9.27")


configfile: workflow.current_basedir.join("config.yaml").get_path_or_uri(secret_free=True)


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/fetch.smk"
include: "workflow/rules/sample.smk"
include: "workflow/rules/import.smk"
include: "workflow/rules/project.smk"
include: "workflow/rules/test.smk"
include: "workflow/rules/select.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/across_studies.smk"


rule all:
    default_target: True
    input:
        all_outputs(),


rule out_of_date:
    """Does nothing. The jobs whose receipts no longer hold are those that follow it."""
    localrule: True
    output:
        touch(PLAN.out_of_date),


COMPLETION = complete_rules()
HOOKS = Hooks(workflow, PLAN, COMPLETION.steps)


onstart:
    HOOKS.start()


onsuccess:
    HOOKS.succeed()


onerror:
    HOOKS.fail()
