using System.Globalization;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>
/// Reads a spec's [landmarks] table. A sensor can see the landmarks that give all that its formulas ask of `other`.
/// </summary>
internal sealed class LandmarkReader
{
    private readonly SortedDictionary<int, Surveyed> surveyed = [];
    private readonly AgentNames names;

    public LandmarkReader(Section root, AgentNames names, int agents)
    {
        this.names = names;
        var table = root.Table("landmarks");
        if (table.Keys.Count() > Limits.Landmarks)
        {
            throw table.Error($"there are {table.Keys.Count()} landmarks, beyond the limit of {Limits.Landmarks}");
        }

        foreach (var key in table.Keys)
        {
            var entry = table.Required(key);
            if (!int.TryParse(key, CultureInfo.InvariantCulture, out var number) || number <= agents
                || number > Limits.OtherNumber)
            {
                throw entry.Error($"needs a number above the agents' as its key, from {agents + 1} to {Limits.OtherNumber}");
            }

            if (!surveyed.TryAdd(number, new Surveyed(entry, Values(entry.AsSection()))))
            {
                throw entry.Error("is given twice");
            }
        }
    }

    public IReadOnlyList<int> SeenBy(SensorSpec sensor)
    {
        var needed = sensor.VariablesOfOther;
        return [.. surveyed.Where(landmark => needed.All(landmark.Value.Values.ContainsKey)).Select(landmark => landmark.Key)];
    }

    public IReadOnlyList<int> RequireSeenBy(SensorSpec sensor, Entry sees)
    {
        if (surveyed.Count == 0)
        {
            throw sees.Error("has \"landmarks\", but there is no [landmarks] table");
        }

        var seen = SeenBy(sensor);
        return seen.Count > 0 ? seen : throw Lacking(surveyed.Values.First(), sensor);
    }

    /// <summary>The landmarks, with the values that sensors use. One that no sensor can see is a mistake.</summary>
    public IReadOnlyList<Landmark> Landmarks(IReadOnlyList<SensorSpec> sensors)
    {
        var landmarks = new List<Landmark>();
        foreach (var (number, landmark) in surveyed)
        {
            if (!sensors.Any(sensor => sensor.Landmarks.Contains(number)))
            {
                var candidate = sensors.Where(sensor => sensor.IsRelative).MaxBy(sensor => sensor.Landmarks.Count);
                throw candidate is null || SeenBy(candidate).Contains(number)
                    ? landmark.Entry.Error(
                        "is seen by no sensor: one needs `other` in its measures, and \"landmarks\" if it has sees")
                    : Lacking(landmark, candidate);
            }

            double[] Row(VariableKind kind, int count) =>
                [.. Enumerable.Range(0, count).Select(index => landmark.Values.GetValueOrDefault(new Variable(kind, index)))];
            var state = Row(VariableKind.OtherState, names.States.Count);
            landmarks.Add(new Landmark(number, state, Row(VariableKind.OtherParameter, names.Parameters.Count)));
        }

        return landmarks;
    }

    private InputException Lacking(Surveyed landmark, SensorSpec sensor)
    {
        var missing = sensor.VariablesOfOther.Where(variable => !landmark.Values.ContainsKey(variable)).Select(names.Bare);
        return landmark.Entry.Error($"lacks {string.Join(", ", missing)}, which the sensor \"{sensor.Name}\" needs of it");
    }

    private Dictionary<Variable, double> Values(Section table)
    {
        Variable[] variables =
        [
            .. names.States.Select((_, index) => new Variable(VariableKind.OtherState, index)),
            .. names.Parameters.Select((_, index) => new Variable(VariableKind.OtherParameter, index)),
        ];
        table.Allow([.. variables.Select(names.Bare)]);

        // Keys match in any case, but names that differ by case alone are different names.
        return table.Keys.ToDictionary(
            key => variables.Where(variable => key.Equals(names.Bare(variable), StringComparison.OrdinalIgnoreCase))
                .MinBy(variable => key == names.Bare(variable) ? 0 : 1),
            key => table.Required(key).AsNumber(-MatrixEntries.Largest, MatrixEntries.Largest));
    }

    private sealed record Surveyed(Entry Entry, Dictionary<Variable, double> Values);
}
