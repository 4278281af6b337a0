using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>The steps of logs whose columns the flags name.</summary>
internal sealed class ColumnSteps : IStepSource
{
    private const int MostEdgesListed = 8;

    private readonly FixedGainLayout layout;
    private readonly ReplayOptions options;
    private readonly ColumnMap map;
    private readonly Log log;
    private readonly double[] departures;

    public ColumnSteps(FixedGainLayout layout, ReplayOptions options)
    {
        this.layout = layout;
        this.options = options;
        map = new ColumnMap(layout, options);
        log = Log.Open(options.Request(map.Channels, layout.Spec.SampleTime, layout.Agents));
        try
        {
            map.CheckPatterns(log);
            departures = log.Departures();
        }
        catch
        {
            log.Dispose();
            throw;
        }
    }

    public double Start => log.Start;

    public double End => log.End;

    public bool IsFilledIn => log.IsFilledIn;

    public IEnumerable<LogNote> Notes => log.Notes.Concat(Omissions());

    public double DepartureOf(int agent) => departures[agent - 1];

    /// <summary>Reading begins at once, on another thread.</summary>
    public IEnumerable<FleetStep> Steps() => Mapped(log.StepsReadAhead());

    public void Dispose() => log.Dispose();

    private IEnumerable<FleetStep> Mapped(IEnumerable<LogStep> steps)
    {
        var measured = IsFilledIn ? new ColumnMap(layout, options) : map;
        foreach (var step in steps)
        {
            map.Fill(step.Time, step.Values);
            if (measured != map)
            {
                measured.Fill(step.Time, step.Measured);
            }

            yield return new FleetStep(map.Samples, measured.Samples, map.Truth, step.StartsOver);
        }
    }

    private IEnumerable<LogNote> Omissions()
    {
        if (layout.Spec.RelativeSensing && options.Ahead.Count + options.Relative.Count == 0)
        {
            const string Text = "the gains count on relative sensors, but no --ahead is given, and no --relative";
            return [new LogNote(options.Logs[0], "no_relative_samples", 1, null, Text)];
        }

        return map.EdgesWithoutSamples(log).GroupBy(edge => edge.Output, edge => (edge.Agent, edge.Neighbour)).Select(output =>
        {
            var (count, first) = (output.Count(), output.First());
            var listed = string.Join(", ", output.Take(MostEdgesListed).Select(edge => $"{edge.Agent}-{edge.Neighbour}"));
            var more = count > MostEdgesListed ? $" and {count - MostEdgesListed} more" : "";
            var text = $"{(count == 1 ? "edge" : "edges")} {listed}{more} had no relative sample of '{output.Key}', though the " +
                $"gains count on one; give a column as in --relative '{first.Agent}-{first.Neighbour}:COLUMN'";
            return new LogNote(options.Logs[0], "edges_without_samples", count, null, text);
        });
    }
}
