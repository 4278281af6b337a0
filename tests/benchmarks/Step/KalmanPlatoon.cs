using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>The platoon example for the Kalman observer, with one step of delay.</summary>
internal static class KalmanPlatoon
{
    public static KalmanDesign Of(int cars, string reach = "\"all\"", bool withInputs = true) => new(KalmanSpecReader.Parse($"""
        name = "timed"
        [agent]
        A = [[0, 1, 0], [0, 0, 1], [0, 0, -2]]
        {(withInputs ? "B = [[0], [0], [2]]" : "")}
        Bd = [[0], [0], [2]]
        C = [[1, 0, 0]]
        x0_std = [10, 5, 1]
        [weights]
        sensor_std = 1.5
        {(cars > 1 ? "relative_std = 0.1" : "")}
        R = 1
        [network]
        agents = {cars}
        topology = "line"
        reach = {reach}
        delay_steps = 1
        relative_sensing = {(cars > 1 ? "true" : "false")}
        [design]
        sample_time = 0.1
        method = "kalman"
        """));
}
