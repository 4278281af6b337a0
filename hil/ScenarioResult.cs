namespace EmbeddedObserver.Hil;

/// <summary>What came of a scenario, for a test suite or a program of your own.</summary>
public sealed class ScenarioResult
{
    private readonly RigResult result;

    private ScenarioResult(RigResult result) => this.result = result;

    /// <summary>Whether every expectation held in every run, and every device answered.</summary>
    public bool Passed => result.Record.Passed;

    /// <summary>One for each bound of the scenario, after one on the devices where it has any.</summary>
    public IReadOnlyList<Verdict> Verdicts => result.Record.Verdicts;

    /// <summary>Every figure of the run, as <c>summary.json</c> holds them.</summary>
    public string SummaryJson => Scoring.SummaryJson.Of(result);

    /// <summary>Runs a scenario as <c>eobs hil</c> does. A device of the kind process needs <c>eobs</c> on the PATH.</summary>
    /// <param name="scenarioPath">The scenario's file.</param>
    /// <param name="folder">Where to write the traces, the summary and the JUnit file; null to write nothing.</param>
    /// <param name="runs">The number of seeds to run it with.</param>
    /// <param name="cancellation">Ends the run and every device.</param>
    /// <exception cref="Designer.InputException">A file cannot be used.</exception>
    /// <exception cref="Designer.DesignException">The scenario names a spec that no design meets.</exception>
    public static ScenarioResult Run(
        string scenarioPath, string? folder = null, int runs = 1, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(runs, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(runs, Rig.MaxRuns);
        var scenario = ScenarioFile.Load(scenarioPath);
        return new ScenarioResult(Rig.Run(scenario, folder, new RigOptions { Runs = runs }, cancellation));
    }
}
