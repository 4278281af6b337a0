using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Scoring;

namespace EmbeddedObserver.Hil;

/// <summary>Runs scenarios.</summary>
internal static class Rig
{
    public const int MaxRuns = 100_000;

    /// <summary>Runs a scenario and writes its traces, summary and JUnit file into a folder, if one is given.</summary>
    public static RigResult Run(Scenario scenario, string? folder, RigOptions options, CancellationToken cancellation = default)
    {
        if (folder is null)
        {
            return Run(scenario, CompiledDesign.Compile(scenario.Design), options, null, cancellation);
        }

        var files = new ResultFiles(folder);
        files.Check(scenario.Files);
        RigResult? result = null;
        OutputFile.Write(files.Samples, samples => OutputFile.Write(files.Estimates, estimates =>
        {
            var traces = new CsvTraces(scenario, samples, estimates);
            result = Run(scenario, CompiledDesign.Compile(scenario.Design), options, traces.Add, cancellation);
            traces.Complete();
        }));
        files.Write(result!);
        return result!;
    }

    /// <summary>Runs a scenario without writing anything. The watcher sees the run with the scenario's own seed.</summary>
    public static RigResult Run(
        Scenario scenario, CompiledDesign compiled, RigOptions options, StepWatcher? watcher = null,
        CancellationToken cancellation = default)
    {
        if (scenario.InMemory && (options.Broker is not null || options.Listen is not null))
        {
            throw new InputException(
                $"{scenario.Files[0]}: runs in memory and would use no broker; add a [[device]], or --device node");
        }

        using var launcher = new DeviceLauncher(scenario, compiled, options);
        var (record, timing) = new ScenarioRun(scenario, launcher, options, cancellation).Run(watcher);
        var runs = new RunFigures[options.Runs];
        runs[0] = new RunFigures(scenario.Seed, record);
        var (quiet, finished) = (options with { Progress = null }, 1);
        void RunAgain(int index)
        {
            var again = scenario with { Seed = (int)((scenario.Seed + (long)index) % (int.MaxValue + 1L)) };
            runs[index] = new RunFigures(
                again.Seed, new ScenarioRun(again, launcher, quiet, cancellation) { Compares = false }.Run().Record);
            var count = Interlocked.Increment(ref finished);
            options.Progress?.Invoke($"{scenario.Name}: {count} of {runs.Length} runs");
        }

        if (scenario.InMemory && scenario.Rig.Pacing == Pacing.Lockstep)
        {
            var parallel =
                new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(1, runs.Length, parallel, RunAgain);
        }
        else
        {
            // A device that has fallen silent would only be waited for again.
            for (var index = 1; index < runs.Length && (scenario.InMemory || runs[index - 1].Verdicts[0].Passed); index++)
            {
                RunAgain(index);
            }
        }

        var all = new MonteCarlo(runs[..finished]);
        return new RigResult(scenario, finished == 1 ? record : record with { Verdicts = all.Verdicts() }, timing, all);
    }
}
