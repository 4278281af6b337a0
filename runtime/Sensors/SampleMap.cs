using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>A source's <see cref="Mapping"/>s, resolved against one agent's names.</summary>
internal sealed class SampleMap
{
    private const int TimeTarget = -1;

    private readonly int[] targets;

    /// <exception cref="NodeSetupException">A target is unknown or stands twice.</exception>
    public SampleMap(IReadOnlyList<Mapping> mappings, ISampleLayout layout)
    {
        Mappings = mappings;
        targets = [.. mappings.Select(
            mapping => mapping.Target is "time" or "time." ? TimeTarget : layout.PlaceOf(mapping.Target))];
        if (targets.Distinct().Count() < targets.Length)
        {
            throw new NodeSetupException("the map gives one target twice");
        }
    }

    public IReadOnlyList<Mapping> Mappings { get; }

    /// <summary>The mapping that gives the time; negative for none.</summary>
    public int TimeMapping => Array.IndexOf(targets, TimeTarget);

    public void Apply(int mapping, double field, TimedSample sample)
    {
        var value = Mappings[mapping].Scale * field + Mappings[mapping].Offset;
        value = double.IsFinite(value) ? value : double.NaN;
        if (targets[mapping] == TimeTarget)
        {
            sample.Time = value;
        }
        else
        {
            sample.Values[targets[mapping]] = value;
        }
    }
}
