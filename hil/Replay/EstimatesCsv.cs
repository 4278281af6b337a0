using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>A replay's result: a row per step and agent, with the states and then each output's innovation.</summary>
internal sealed class EstimatesCsv : IDisposable
{
    private readonly CsvWriter csv;

    public EstimatesCsv(Stream stream, IEnumerable<string> states, IEnumerable<string> outputs)
    {
        csv = new CsvWriter(stream);
        csv.Header(["time", "agent", .. states, .. outputs.Select(output => $"innovation_{output}")]);
    }

    /// <summary>An agent that has left the log gets empty cells, since its observer only coasts.</summary>
    public void Add(double time, int agent, StepResult result, bool hasLeft = false)
    {
        csv.Time(time);
        csv.Number(agent);
        foreach (var value in result.State)
        {
            csv.Number(hasLeft ? double.NaN : value);
        }

        csv.Numbers(result.Innovation);
        csv.EndRow();
    }

    public void Dispose() => csv.Dispose();
}
