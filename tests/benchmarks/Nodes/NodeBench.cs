using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>What the suites of the node share: a Mosquitto of their own, and the designs that they run.</summary>
internal static class NodeBench
{
    public static Mosquitto StartBroker() =>
        new Mosquitto(
            ExternalProgram.Find("mosquitto") ?? throw new InvalidOperationException("This suite needs mosquitto.")).Start();

    public static FixedGainDesign Platoon(int agents, int delay, double sampleTime = 0.1) =>
        ObserverDesigner.Design(SpecReader.Parse(
            File.ReadAllText(Checkout.Example("platoon.toml"))
                .Replace("agents = 5", $"agents = {agents}", StringComparison.Ordinal)
                .Replace("delay_steps = 0", $"delay_steps = {delay}", StringComparison.Ordinal)
                .Replace(
                    "sample_time = 0.1", FormattableString.Invariant($"sample_time = {sampleTime}"), StringComparison.Ordinal),
            "platoon.toml"));

    public static KalmanDesign Trucks() => new(KalmanSpecReader.Load(Checkout.Example("trucks.toml")));

    public static NodeOptions Lockstep(Mosquitto broker) =>
        new() { Broker = BrokerOptions.Parse(broker.Url), Clock = ClockKind.Sensor, Deadline = 60 };

    public static AgentStepper Stepper(this CompiledDesign design, int agent) =>
        new(design.CreateObserver(agent), design.Describe(agent));

    public static Node Online(this Node node)
    {
        node.Start();
        Eventually.True(() => node.Link.IsConnected);
        return node;
    }

    public static void Header(params string[] names) =>
        Console.WriteLine($"| {string.Join(" | ", names)} |\n|{string.Concat(names.Select(_ => "---:|"))}");

    public static void Row(params FormattableString[] cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select(FormattableString.Invariant))} |");
}
