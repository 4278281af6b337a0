using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil;

/// <summary>The files that a scenario leaves in its folder.</summary>
internal sealed class ResultFiles(string folder)
{
    public string Summary => Path.Combine(folder, "summary.json");

    public string JUnit => Path.Combine(folder, "junit.xml");

    public string Samples => Path.Combine(folder, "samples.csv");

    public string Estimates => Path.Combine(folder, "estimates.csv");

    public string Runs => Path.Combine(folder, "runs.csv");

    /// <summary>Drawn by the command, not by this library.</summary>
    public string Report => Path.Combine(folder, "report.html");

    /// <summary>Refuses, before the run, a folder in which a result would replace an input or could not be written.</summary>
    public void Check(IEnumerable<string> inputs)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"'{folder}' is not a folder; name one for the results");
        }

        string[] outputs = [Summary, JUnit, Samples, Estimates, Runs, Report];
        OutputFile.CheckDistinct(outputs, inputs);
        if (Array.Find(outputs, Directory.Exists) is { } taken)
        {
            throw new InputException($"{taken}: is a folder, but a result has this name");
        }
    }

    public void Write(RigResult result)
    {
        OutputFile.WriteText(Summary, SummaryJson.Of(result));
        OutputFile.WriteText(JUnit, JUnitXml.Of(result));
        OutputFile.Write(Runs, stream =>
        {
            using var csv = new CsvWriter(stream);
            csv.Header(["seed", "passed", .. result.MonteCarlo.Runs[0].Figures.Select(figure => figure.Name)]);
            foreach (var run in result.MonteCarlo.Runs)
            {
                var passed = run.Verdicts.All(verdict => verdict.Passed);
                csv.Numbers([run.Seed, passed ? 1 : 0, .. run.Figures.Select(figure => figure.Value)]);
                csv.EndRow();
            }
        });
    }
}
