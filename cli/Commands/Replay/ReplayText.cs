using EmbeddedObserver.Cli.Reports;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>A replay's summary for a person.</summary>
internal static class ReplayText
{
    public static void Write(ReplayOutlets outlets, ReplayResult result)
    {
        var (output, run) = (outlets.Summary, result.Run);
        var share = Figure.Share(result.SampledShare);
        output.WriteLine($"{Terminal.Bold(run.Spec.Name)}: {Figure.Extent(run)}; {share} of the samples present");
        if (ErrorTable.HasErrors(run))
        {
            output.WriteLine($"\nErrors against --truth, {Figure.WarmUp(run)}");
            TextTable.Write(output, ErrorTable.Rows(run));
        }

        if (!result.IsOutsideCertificate)
        {
            WriteNoise(output, result);
        }

        if (result.Failure is { } failure)
        {
            output.WriteLine($"\n{Terminal.Red("FAIL")}  {failure}.");
        }

        string?[] outputs = [outlets.EstimatesArePrinted ? null : outlets.Estimates, outlets.Report];
        if (outputs.OfType<string>().ToList() is [_, ..] files)
        {
            output.WriteLine($"\nWrote {string.Join(" and ", files)}");
        }
    }

    private static void WriteNoise(TextWriter output, ReplayResult result)
    {
        output.WriteLine($"\n{NoiseTable.Verdict(result.Noise)}");
        if (result.Noise.Count > 0)
        {
            TextTable.Write(output, NoiseTable.Rows(result.Noise));
        }

        foreach (var finding in NoiseTable.Findings(result.Noise))
        {
            output.WriteLine($"  - {finding}");
        }
    }
}
