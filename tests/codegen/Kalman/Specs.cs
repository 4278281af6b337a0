using System.Collections.Concurrent;
using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>The designs that several tests share. Each is compiled once.</summary>
internal static class Specs
{
    /// <summary>Planar robots with odometry, that see each other and two landmarks by range and bearing.</summary>
    public const string Robots = """
        name = "robots"
        [agent]
        states = ["x", "y", "heading"]
        inputs = ["speed", "turn"]
        dynamics = ["speed * cos(heading)", "speed * sin(heading)", "turn"]
        process_std = [0.01, 0.01, 0]
        input_std = [0.03, 0.03]
        angles = ["heading"]
        x0 = [[0, 0, 3.1], [4, 0, 1], [0, 4, -2]]
        x0_std = [0.1, 0.1, 0.05]
        [[sensor]]
        name = "camera"
        measures = ["hypot(other.x - x, other.y - y)", "atan2(other.y - y, other.x - x) - heading"]
        outputs = ["range", "bearing"]
        angles = ["bearing"]
        std = [0.1, 0.02]
        rate = 5
        latency = 0.1
        [landmarks]
        8 = { x = 7, y = 9 }
        9 = { x = -8, y = 2 }
        [network]
        agents = 3
        topology = "complete"
        delay_steps = 1
        [design]
        sample_time = 0.1
        """;

    /// <summary>Cars that come and go, at most two others at a time. Each has its own length.</summary>
    public const string OpenRoad = """
        name = "road"
        [agent]
        states = ["position", "speed"]
        dynamics = ["speed", "0"]
        process_std = [0, 0.3]
        x0 = [[0, 20], [-30, 20], [-60, 20], [-90, 20]]
        x0_std = [3, 0.5]
        [parameters]
        length = [4, 12, 18, 6]
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1.5
        [[sensor]]
        name = "radar"
        measures = ["other.position - position - other.length"]
        std = 0.1
        sees = "ahead"
        [network]
        agents = 4
        topology = "open"
        capacity = 2
        delay_steps = 1
        [design]
        sample_time = 0.1
        """;

    public const string Convoy = """
        name = "convoy"
        [agent]
        states = ["position", "speed"]
        inputs = ["demand"]
        dynamics = ["speed", "demand"]
        process_std = [0, 0.2]
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1
        [[sensor]]
        name = "radar"
        measures = ["other.position - position"]
        std = 0.1
        [network]
        agents = 3
        topology = "line"
        delay_steps = 1
        [design]
        sample_time = 0.1
        [controller]
        Q1 = [0.1, 0.2]
        Q2 = [1, 1]
        R = 1
        spacing = [-10, 0]
        input_min = -3
        input_max = 2
        fallback = -0.5
        """;

    private static readonly ConcurrentDictionary<(string, Precision), CompiledKalman> Compiled = new();

    public static string Trucks { get; } = File.ReadAllText(Checkout.Example("trucks.toml"));

    public static string LineOfTwelve { get; } = Platoon(cars: 12, reach: "2", gnss: "agents = [1]");

    /// <summary>Cars with an engine lag, a position sensor of 1.5 m and a gap sensor of 0.1 m.</summary>
    public static string Platoon(
        int cars = 5, int delay = 1, string reach = "\"all\"", string gnss = "", string start = "x0_std = [10, 5, 1]") => $"""
        name = "platoon"
        [agent]
        states = ["position", "speed", "acceleration"]
        dynamics = ["speed", "acceleration", "-2 * acceleration"]
        process_std = [0, 0, 2]
        {start}
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1.5
        {gnss}
        [[sensor]]
        name = "radar"
        measures = ["other.position - position"]
        std = 0.1
        [network]
        agents = {cars}
        topology = "line"
        reach = {reach}
        delay_steps = {delay}
        [design]
        sample_time = 0.1
        """;

    public static KalmanSpec Parse(string text) => KalmanSpecReader.Parse(text);

    public static CompiledKalman Compile(string text, Precision precision = Precision.Binary64) =>
        Compiled.GetOrAdd((text, precision), _ => CompiledKalman.Compile(new KalmanDesign(Parse(text)), precision));
}
