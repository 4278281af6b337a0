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
        var share = double.IsNaN(result.SampledShare) ? "" : $"; {Figure.Share(result.SampledShare)} of the samples present";
        output.WriteLine($"{Terminal.Bold(run.Spec.Name)}: {Figure.Extent(run)}{share}");
        if (result.Samples.Count > 0)
        {
            output.WriteLine();
            TextTable.Write(output, SampleCountTable.Rows(result.Samples));
        }

        if (ErrorTable.HasErrors(run))
        {
            output.WriteLine($"\nErrors against the truth, {Figure.WarmUp(run)}");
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

        if (outlets.Files is [.., var last] files)
        {
            var first = files.Count > 1 ? $"{string.Join(", ", files.SkipLast(1))} and " : "";
            output.WriteLine($"\nWrote {first}{last}");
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
