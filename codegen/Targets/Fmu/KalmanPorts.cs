using EmbeddedObserver.Codegen.Targets.C;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

/// <summary>One sensor's ports, as the C reads them.</summary>
/// <param name="Field">Starts their names.</param>
/// <param name="Samples">How many it can bring at a time.</param>
/// <param name="Outputs">The values of each.</param>
/// <param name="HasOther">Whether a sample is of another agent or a landmark.</param>
/// <param name="Latency">In seconds, as a literal.</param>
internal sealed record SensorPorts(string Field, int Samples, int Outputs, bool HasOther, string Latency);

/// <summary>The inputs and the further outputs of a Kalman observer's FMU.</summary>
internal static class KalmanPorts
{
    /// <summary>A sensor that gives more in a step needs a communication step below the sample time.</summary>
    private const int MostSamples = 32;

    public static ObserverPorts Of(KalmanLibrary library)
    {
        var spec = library.Sources.Design.Spec;
        var names = Label.ListOf([.. spec.Sensors.Select(sensor => sensor.Name)]);
        var sensors = spec.Sensors.Select((sensor, index) => new SensorPorts(
            $"sensor_{names[index].Name}", SamplesAtATime(spec, sensor), sensor.Outputs.Count, sensor.IsRelative,
            RealType.Of(Precision.Binary64).Literal(sensor.Latency))).ToList();
        var maxOthers = library.Sources.Shape.MaxOthers;
        Port[] ports =
        [
            Port.Input(
                "has_times", "whether samples bring their times", PortType.Boolean,
                new Label("has_times", "whether each sample's time is given; if not, it is now less the sensor's latency")),
            .. InputPorts(spec),
            .. spec.Sensors.SelectMany((sensor, index) => PortsOf(sensor, names[index].Name, sensors[index])),
            .. OutputPorts(spec, maxOthers),
        ];

        // Unlike a radio's, these links bring every message of an open fleet, so the inbox has room for all.
        var senders = spec.IsOpen && maxOthers > 0 ? Math.Max(spec.Graph.Agents - 1, maxOthers) : maxOthers;
        return new ObserverPorts(ports, PacketHeader.Length + library.MaxBodyBytes + PacketHeader.CrcLength, senders)
        {
            Variables = new { SensorPorts = sensors, InboxSenders = Math.Max(senders, 1) },
        };
    }

    private static int SamplesAtATime(KalmanSpec spec, SensorSpec sensor)
    {
        var perStep = Math.Ceiling(sensor.Rate * spec.SampleTime - 1e-6);
        return (int)Math.Clamp(spec.MostTargets(sensor) * perStep, 1, MostSamples);
    }

    private static IEnumerable<Port> InputPorts(KalmanSpec spec)
    {
        if (spec.Inputs.Count > 0)
        {
            yield return Port.Input(
                "u", "the inputs", PortType.Real, [.. Label.ListOf(spec.Inputs).Select(input => input.Under("u", "the input"))]);
            yield return Port.Input("u_time", "from when they hold", PortType.Real,
                new Label("time.u", "from when u holds", "s"));
            yield return Port.Input("u_is_new", "for all of them", PortType.Boolean, new Label("new.u", "whether u is new"));
        }
    }

    private static IEnumerable<Port> PortsOf(SensorSpec sensor, string name, SensorPorts ports)
    {
        var outputs = Label.ListOf(
            [.. sensor.Outputs.Select(output => output.Name)], [.. sensor.Outputs.Select(output => output.Unit)]);
        yield return PerOutput("values", "", $"a sample of {sensor.Name}");
        yield return PerOutput("std", "std.", "its standard deviation, or 0 for the spec's");
        yield return PerSample("time", PortType.Real, new Label("time", "when it was taken", "s"));
        yield return PerSample("is_new", PortType.Boolean, new Label("new", "whether it is a new sample"));
        if (sensor.IsRelative)
        {
            yield return PerSample("other", PortType.Integer, new Label("other", "the agent or landmark seen; 0 if not known"));
        }

        string SampleName(int sample) => ports.Samples == 1 ? $"sensor.{name}" : $"sensor.{name}[{sample + 1}]";

        Port PerOutput(string field, string group, string meaning) => new(
            $"{ports.Field}_{field}", "for each sample and output", PortType.Real, IsInput: true, ports.Samples * outputs.Length,
            (agent, place) => sensor.IsOn(agent)
                ? outputs[place % outputs.Length].Under(group + SampleName(place / outputs.Length), meaning)
                : null);

        Port PerSample(string field, PortType type, Label label) => new(
            $"{ports.Field}_{field}", "for each sample", type, IsInput: true, ports.Samples,
            (agent, sample) => sensor.IsOn(agent) ? label with { Name = $"{label.Name}.{SampleName(sample)}" } : null);
    }

    private static IEnumerable<Port> OutputPorts(KalmanSpec spec, int maxOthers)
    {
        var states = Label.ListOf(spec.States, spec.Units);
        yield return Port.Output(
            "std", "of the states", PortType.Real, [.. states.Select(state => state.Under("estimate_std", "its deviation"))]);
        yield return Port.Output(
            "covariance", "by rows", PortType.Real,
            [
                .. from row in states
                   from column in states
                   select new Label($"covariance.{row.Name}.{column.Name}", $"of {row.Description} and {column.Description}"),
            ]);
        yield return Port.Output(
            "dropped", "samples", PortType.Integer,
            new Label("dropped", "the samples so far that were too late, in the future, repeated, not finite or too many"));
        if (maxOthers > 0)
        {
            var others = Enumerable.Range(1, maxOthers).Select(place => $"tracked[{place}]").ToList();
            yield return Port.Output(
                "other_agents", "their numbers", PortType.Integer,
                [.. others.Select(other => new Label($"{other}.agent", "the number of a tracked agent; 0 for none"))]);
            yield return Port.Output(
                "other_states", "their states", PortType.Real,
                [.. others.SelectMany(other => states.Select(state => state.Under($"{other}.estimate", "a tracked agent")))]);
        }
    }
}
