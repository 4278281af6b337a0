using EmbeddedObserver.Cli.Reports.Html;
using EmbeddedObserver.Designer.FixedGain;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>A design's summary for a person at a terminal.</summary>
internal static class DesignText
{
    /// <summary>A gain with more entries is left to the design file.</summary>
    private const int MostEntries = 16;

    private const int MostAgents = 8;

    public static void Write(TextWriter output, FixedGainDesign design)
    {
        output.WriteLine($"{Terminal.Bold(design.Spec.Name)}: {DesignFacts.Fleet(design.Spec)}");
        Heading(output, "Gains");
        var gains = DesignFacts.Gains(design).Select(gain => ($"{gain.Use} {gain.Name}", Inline(gain.Value)));
        Pairs(output, design.Continuous.Bound is { } bound ? gains.Append(("LMI bound Γ", DesignFacts.Number(bound))) : gains);

        Heading(output, "Cost");
        TextTable.Write(output, DesignFacts.Costs(design));
        output.WriteLine($"  {DesignFacts.Benefit(design.Sampled)}");

        Heading(output, "Predicted standard deviation of the error");
        TextTable.Write(output, DesignFacts.Deviations(design, MostAgents));

        Heading(output, "Certificate");
        Pairs(output, Claims.OfObserver(design).Select(Coloured));
        if (design.Controller is { } controller)
        {
            Heading(output, "Closed loop");
            Pairs(output, Claims.OfLoop(controller.Certificate, design.Certificate.LambdaMax).Select(Coloured));
        }
    }

    public static void Heading(TextWriter output, string text) => output.WriteLine($"\n{Terminal.Bold(text)}");

    public static void Pairs(TextWriter output, IEnumerable<(string Name, string Value)> pairs)
    {
        foreach (var (name, value) in pairs)
        {
            output.WriteLine($"  {name,-20} {value}");
        }
    }

    public static (string, string) Coloured(Claim claim) => (claim.Topic, claim.Tone switch
    {
        Tone.Good => Terminal.Green(claim.Finding),
        Tone.Warning => Terminal.Yellow(claim.Finding),
        Tone.Bad => Terminal.Red(claim.Finding),
        _ => claim.Finding,
    });

    /// <summary>In MATLAB's notation, so that it can be pasted there or into a spec.</summary>
    public static string Inline(Matrix<double> gain) => (gain.RowCount * gain.ColumnCount) switch
    {
        1 => DesignFacts.Number(gain[0, 0]),
        <= MostEntries =>
            $"[{string.Join("; ", gain.EnumerateRows().Select(row => string.Join(' ', row.Select(DesignFacts.Number))))}]",
        _ => $"{gain.RowCount} × {gain.ColumnCount}, in the design file and the report",
    };
}
