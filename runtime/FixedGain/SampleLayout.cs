using System.Globalization;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Every source fills one <see cref="Sample"/>. A CSV line is <c>time,y…[,u…[,r…[,u_ref…]]]</c>.</summary>
internal sealed class SampleLayout(AgentDefinition agent, ObserverShape shape) : ISampleLayout
{
    public IReadOnlyList<int> CsvPlaces => [.. Enumerable.Range(0, CsvLengths[^1] - 1)];

    public IReadOnlyList<int> CsvLengths =>
    [
        1 + shape.Outputs,
        1 + shape.Outputs + shape.Inputs,
        1 + shape.Outputs + shape.Inputs + shape.States,
        1 + shape.Outputs + 2 * shape.Inputs + shape.States,
    ];

    public bool UsesStamps => false;

    public TimedSample CreateSample() => new Sample(shape);

    public IReadOnlyList<Mapping> NmeaMap(IReadOnlyList<Mapping> given) =>
        given.Count > 0 ? given : NmeaParser.DefaultMap(agent.Outputs);

    public SampleParser CreateJsonParser() => new SampleJsonParser(agent, new Sample(shape));

    public SampleParser CreateFrameParser() => new FrameParser(new PacketCodec(agent, shape), new Sample(shape));

    public int PlaceOf(string target)
    {
        var (n, m, p) = (agent.States.Count, agent.Outputs.Count, agent.Inputs.Count);
        var (part, rest) = Split(target);
        var (neighbour, output) = Split(rest);
        return part switch
        {
            "y" => Find(rest, agent.Outputs, "output"),
            "u" => m + Find(rest, agent.Inputs, "input"),
            "r" => m + p + Find(rest, agent.States, "state"),
            "u_ref" => m + p + n + Find(rest, agent.Inputs, "input"),
            "z" => m + 2 * p + n + m * Slot(neighbour) + Find(output, agent.Outputs, "output"),
            _ => throw new NodeSetupException(
                $"'{target}' is no target; write time, y.OUTPUT, u.INPUT, z.NEIGHBOUR.OUTPUT, r.STATE or u_ref.INPUT"),
        };

        int Slot(string number) => agent.Neighbours.ToList().IndexOf(Number(number)) is var slot and >= 0
            ? slot
            : throw new NodeSetupException(
                $"'{target}': the neighbours of agent {agent.Agent} are {SampleMap.Listed(agent.Neighbours)}");

        int Find(string name, IReadOnlyList<string> names, string kind) => SampleMap.IndexOf(name, names, kind, target);
    }

    private static int Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private static (string First, string Others) Split(string path) =>
        path.Split('.', 2) is [var first, var rest] ? (first, rest) : (path, "");
}
