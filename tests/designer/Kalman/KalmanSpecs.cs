using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.Kalman;

/// <summary>Specs that the Kalman tests vary.</summary>
internal static class KalmanSpecs
{
    public const string Trucks = """
        name = "trucks"
        [agent]
        states = ["position", "speed", "acceleration"]
        inputs = ["demand"]
        dynamics = ["speed", "acceleration", "(demand - acceleration) / lag"]
        process_std = [0, 0, 2]
        input_std = 0
        angles = []
        x0 = [0, 25, 0]
        x0_std = [100, 10, 1]
        [parameters]
        lag = [0.4, 0.5, 0.6, 0.7, 0.8]
        length = 12
        [[sensor]]
        name = "gnss"
        measures = ["position"]
        std = 1.5
        rate = 5
        latency = 0.15
        agents = [1, 2, 3, 4, 5]
        [[sensor]]
        name = "wheels"
        measures = ["speed"]
        std = 0.1
        rate = 50
        [[sensor]]
        name = "radar"
        measures = ["other.position - position - other.length", "other.speed - speed"]
        std = [0.1, 0.1]
        rate = 20
        [network]
        agents = 5
        topology = "line"
        reach = "all"
        message_period = 0.1
        delay_steps = 3
        [design]
        sample_time = 0.01
        [runtime]
        history = 0.4
        max_std = [2, 1, inf]

        """;

    public const string Platoon = """
        name = "platoon"
        [agent]
        A = [[0, 1, 0], [0, 0, 1], [0, 0, -2]]
        B = [0, 0, 2]
        Bd = [0, 0, 2]
        C = [1, 0, 0]
        states = ["position", "speed", "rate of change"]
        [weights]
        sensor_std = 1.5
        relative_std = 0.1
        R = 1
        [network]
        agents = 5
        topology = "line"
        delay_steps = 1
        relative_sensing = true
        [design]
        sample_time = 0.1
        method = "kalman"

        """;

    public const string Robots = """
        name = "robots"
        [agent]
        states = ["x", "y", "heading"]
        inputs = ["speed", "turn"]
        dynamics = ["speed * cos(heading)", "speed * sin(heading)", "turn"]
        angles = ["heading"]
        input_std = [0.03, 0.06]
        x0 = [[0, 0, 0], [1, 0, 3], [2, 1, -1]]
        [[sensor]]
        name = "camera"
        measures = ["hypot(other.x - x, other.y - y)", "atan2(other.y - y, other.x - x) - heading"]
        outputs = ["range", "bearing"]
        angles = ["bearing"]
        std = [0.7, 0.01]
        [landmarks]
        6 = { x = 0.588, y = -4.283 }
        7 = { x = 2, y = 1 }
        [network]
        agents = 3
        topology = "complete"
        [design]
        sample_time = 0.1

        """;

    /// <summary>The text with each "old => new" applied to its first match.</summary>
    public static string Edited(string text, params string[] edits)
    {
        foreach (var edit in edits.Select(edit => edit.Split(" => ")))
        {
            var place = text.IndexOf(edit[0], StringComparison.Ordinal);
            Assert.True(place >= 0, edit[0]);
            text = text.Remove(place, edit[0].Length).Insert(place, edit[1]);
        }

        return text;
    }

    public static KalmanSpec Read(string text, params string[] edits) => KalmanSpecReader.Parse(Edited(text, edits));
}
