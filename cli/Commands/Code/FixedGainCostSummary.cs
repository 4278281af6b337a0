using System.Text.Json;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Cli.Commands.Code;

/// <summary>The operations and the memory of a fixed-gain step, and what float loses.</summary>
internal sealed class FixedGainCostSummary(GeneratedCode code, FixedGainDesign design) : ICostSummary
{
    private readonly IReadOnlyList<PrecisionLoss> losses =
        code.Precision == Precision.Binary32 ? PrecisionLoss.Measure(design, code.ExampleAgent) : [];

    public void WriteText(TextWriter output)
    {
        var cost = code.Cost;
        output.WriteLine(
            $"One step of agent {code.ExampleAgent}, with {cost.Neighbours} neighbour{(cost.Neighbours == 1 ? "" : "s")}:");
        output.WriteLine(
            $"  operations   {cost.Multiplications + cost.Additions} "
            + $"({cost.Multiplications} multiplications, {cost.Additions} additions)");
        output.WriteLine($"  state size   {cost.StateBytes} bytes");
        if (losses.Count > 0)
        {
            output.WriteLine();
            output.WriteLine(
                "The gains are stable once rounded to float. Precision lost against double, in the state that loses most:");
            TextTable.Write(
                output, losses.Select(loss => new[] { $"{loss.Distance:N0}", loss.State, $"{loss.Rms:G2}", Percent(loss.Share) })
                .Prepend(["distance from the origin", "state", "RMS", "of its predicted error"]));
            if (losses.FirstOrDefault(loss => !(loss.Share <= PrecisionLoss.Harmless)) is { } harmful)
            {
                output.WriteLine(harmful.Distance > 0
                    ? $"From {harmful.Distance:N0} on, rounding adds to the error: move the origin, or use --precision double."
                    : "Rounding adds to the error even at the origin: use --precision double.");
            }
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteNumber("neighbours", code.Cost.Neighbours);
        json.WriteNumber("multiplications", code.Cost.Multiplications);
        json.WriteNumber("additions", code.Cost.Additions);
        json.WriteNumber("state_bytes", code.Cost.StateBytes);
        json.WriteStartArray("precision_loss");
        foreach (var loss in losses.Where(loss => double.IsFinite(loss.Share)))
        {
            json.WriteStartObject();
            json.WriteNumber("distance", loss.Distance);
            json.WriteString("state", loss.State);
            json.WriteNumber("rms", loss.Rms);
            json.WriteNumber("share_of_error", loss.Share);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static string Percent(double share) =>
        share < 1e-4 ? "< 0.01%" : share < 0.1 ? $"{100 * share:F2}%" : $"{100 * share:F0}%";
}
