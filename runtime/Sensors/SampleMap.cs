using System.Globalization;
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
        targets = new int[mappings.Count];
        foreach (var (index, mapping) in mappings.Index())
        {
            targets[index] = TargetOf(mapping, layout);
            if (targets.AsSpan(0, index).Contains(targets[index]))
            {
                throw mapping.Error("the map gives one target twice");
            }
        }
    }

    public IReadOnlyList<Mapping> Mappings { get; }

    /// <summary>The mapping that gives the time; negative for none.</summary>
    public int TimeMapping => Array.IndexOf(targets, TimeTarget);

    /// <summary>Finds what a target calls by its name, by its number from 1, or by nothing where there is only one.</summary>
    /// <exception cref="NodeSetupException">There is no such thing.</exception>
    public static int IndexOf(string name, IReadOnlyList<string> names, string kind, string target)
    {
        if (names.ToList().IndexOf(name) is var index and >= 0)
        {
            return index;
        }

        if (name.Length == 0 && names.Count == 1)
        {
            return 0;
        }

        var isNumber = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        return isNumber && number >= 1 && number <= names.Count
            ? number - 1
            : throw new NodeSetupException($"'{target}': the design's {kind}s are {Listed(names)}");
    }

    public static string Listed<T>(IReadOnlyList<T> items) => items.Count == 0 ? "none" : string.Join(", ", items.Take(32));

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

    private static int TargetOf(Mapping mapping, ISampleLayout layout)
    {
        try
        {
            return mapping.Target is "time" or "time." ? TimeTarget : layout.PlaceOf(mapping.Target);
        }
        catch (NodeSetupException failure)
        {
            throw mapping.Error(failure.Message);
        }
    }
}
