using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>How one source feeds the named sensors of a Kalman design.</summary>
internal sealed class NamedLayout : ISampleLayout
{
    private readonly SensorTable table;
    private readonly SampleFaults faults;

    /// <summary>The sensor that the source is said to feed, or else the agent's only one that sees nobody else.</summary>
    private readonly SensorPlace? sensor;

    private readonly bool isNamed;

    /// <exception cref="NodeSetupException">The source names a sensor that the design lacks.</exception>
    public NamedLayout(SensorTable table, string? sensorName, SampleFaults faults)
    {
        this.table = table;
        this.faults = faults;
        isNamed = sensorName is not null;
        if (sensorName is { } name)
        {
            sensor = table.Named(name) ?? throw new NodeSetupException($"sensor={name}: the design's sensors are {table.Names}");
        }
        else
        {
            var own =
                Array.FindAll(table.Places, place => place is { Index: >= 0, Definition: { IsFitted: true, HasOther: false } });
            sensor = own is [var only] ? only : null;
        }
    }

    public bool UsesStamps => true;

    /// <summary>
    /// A named source's line is <c>time,value…[,other][,std…]</c>. Any other is as with fixed gains:
    /// <c>time,y…[,u…[,r…[,u_ref…]]]</c>.
    /// </summary>
    public IReadOnlyList<int> CsvPlaces => [.. CsvGroups().SelectMany(group => group)];

    public IReadOnlyList<int> CsvLengths
    {
        get
        {
            var groups = CsvGroups();
            return [.. groups.Select((_, index) => 1 + groups.Take(index + 1).Sum(group => group.Length))];
        }
    }

    private SensorPlace Sensor =>
        sensor ?? throw new NodeSetupException($"say which sensor it feeds, with sensor=NAME; the design has {table.Names}");

    public TimedSample CreateSample() => new SensorRow(table);

    public int PlaceOf(string target)
    {
        var states = table.Agent.States;

        // A sensor's name may hold a dot, so the longest that fits is meant.
        var named =
            table.Places.Where(place => target == place.Name || target.StartsWith($"{place.Name}.", StringComparison.Ordinal))
            .MaxBy(place => place.Name.Length);
        if (named is not null)
        {
            return PlaceIn(named, target[Math.Min(named.Name.Length + 1, target.Length)..], target);
        }

        var parts = target.Split('.', 2);
        var rest = parts.ElementAtOrDefault(1) ?? "";
        return (parts[0], table.Input, table.Reference) switch
        {
            ("y" or "value", _, _) => PlaceIn(Sensor, rest, target),
            ("std" or "other", _, _) => PlaceIn(Sensor, target, target),
            ("u", { } input, _) => PlaceIn(input, rest, target),
            ("r", _, { } reference) => reference.First + SampleMap.IndexOf(rest, states, "state", target),
            ("u_ref", _, { } reference) =>
                reference.First + states.Count + SampleMap.IndexOf(rest, table.Agent.Inputs, "input", target),
            _ => throw new NodeSetupException(
                $"'{target}' is no target; write time, SENSOR.OUTPUT, SENSOR.std.OUTPUT or SENSOR.other, "
                + $"for one of {table.Names}"),
        };
    }

    /// <summary>Each position brings its accuracy, unless the map has another source for that.</summary>
    public IReadOnlyList<Mapping> NmeaMap(IReadOnlyList<Mapping> given)
    {
        var values = given.Count > 0
            ? given
            : [.. NmeaParser.DefaultMap(Sensor.Definition.Outputs)
                .Select((mapping, o) => mapping with { Target = $"y.{o + 1}" })];
        var mapped = values.Where(mapping => mapping.Target != "time").ToLookup(mapping => PlaceOf(mapping.Target));
        var accuracies =
            from place in table.Places
            from output in Enumerable.Range(0, place.Count)
            from value in mapped[place.First + output]
            let std = NmeaQuantities.StdOf(value.From)
            where place.Index >= 0 && std is not null && !mapped.Contains(place.FirstStd + output)
            select new Mapping($"{place.Name}.std.{output + 1}", std, Math.Abs(value.Scale));
        return [.. values, .. accuracies];
    }

    public SampleParser CreateJsonParser() => new NamedJsonParser(table, new SensorRow(table), isNamed ? sensor : null, faults);

    public SampleParser CreateFrameParser() => new NamedFrameParser(table, new SensorRow(table), faults);

    private static int PlaceIn(SensorPlace place, string part, string target)
    {
        var outputs = place.Definition.Outputs;
        if (outputs.Contains(part))
        {
            return place.First + SampleMap.IndexOf(part, outputs, "output", target);
        }

        if (part == "other")
        {
            return place.Definition.HasOther
                ? place.Other
                : throw new NodeSetupException($"'{target}': {place.Name} sees no other agent or landmark");
        }

        return part.Split('.', 2) is ["std", .. var output]
            ? place.FirstStd + SampleMap.IndexOf(output.FirstOrDefault() ?? "", outputs, "output", target)
            : place.First + SampleMap.IndexOf(part, outputs, "output", target);
    }

    private static int[] Places(int first, int count) => [.. Enumerable.Range(first, count)];

    /// <summary>A line may end after any group.</summary>
    private List<int[]> CsvGroups()
    {
        List<int[]> groups = [Places(Sensor.First, Sensor.Count)];
        if (isNamed)
        {
            if (Sensor.Definition.HasOther)
            {
                groups.Add([Sensor.Other]);
            }

            groups.Add(Places(Sensor.FirstStd, Sensor.Count));
            return groups;
        }

        if (table.Input is { } input)
        {
            groups.Add(Places(input.First, input.Count));
        }

        if (table.Reference is { } reference)
        {
            groups.Add(Places(reference.First, table.Agent.States.Count));
            groups.Add(Places(reference.First + table.Agent.States.Count, table.Agent.Inputs.Count));
        }

        return groups;
    }
}
