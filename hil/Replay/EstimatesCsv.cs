using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A replay's result: a row per step and agent, with the states and then each output's innovation.</summary>
internal sealed class EstimatesCsv(Stream stream, IReadOnlyList<string> states, IEnumerable<string> outputs) : IDisposable
{
    private readonly NumberTable table =
        new(stream, ["time", "agent", .. states, .. outputs.Select(output => $"innovation_{output}")]);

    private readonly double[] noEstimate = [.. states.Select(_ => double.NaN)];

    /// <summary>An agent that has left the log gets empty cells, since its observer only coasts.</summary>
    public void Add(double time, int agent, StepResult result, bool hasLeft = false)
    {
        table.Add(CsvWriter.Rounded(time), agent);
        table.Add(hasLeft ? noEstimate : result.State);
        table.Add(result.Innovation);
    }

    public void Dispose() => table.Complete();
}
