using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;
using static System.FormattableString;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>
/// Plays MRCLAM through Mosquitto to four <c>eobs node</c> processes and to <c>eobs bridge</c>, behind which robot 3 is the
/// firmware in QEMU, in float. Beside them is <c>eobs replay</c> on the same files.
/// </summary>
internal static class MrclamSuite
{
    private const int OnFirmware = 3;
    private const double SampleTime = 0.1;

    /// <summary>The steps that are sent ahead of the estimates, which is few enough for the broker to drop none.</summary>
    private const int Lead = 50;

    private static readonly string Eobs = Path.Combine(AppContext.BaseDirectory, "eobs.dll");

    /// <param name="arguments">The folder of the data set.</param>
    public static void Run(string[] arguments)
    {
        var data = Path.GetFullPath(arguments is [var given] ? given : throw new ArgumentException("Name the MRCLAM folder."));
        using var folder = new TempFolder();
        string[] replay =
        [
            Eobs, "replay", Checkout.Example("mrclam.toml"), data, "--map", Checkout.Example("maps/mrclam-map.toml"),
            "-o", "estimates.csv", "--samples", "samples.csv",
        ];
        if (ExternalProgram.Run("dotnet", replay, folder.Root, seconds: 900) is { ExitCode: not 0 } failure)
        {
            throw new InvalidOperationException(failure.ToString());
        }

        var replayed = Cells(folder.PathOf("estimates.csv"))
            .Select(row => (Time: Number(row[0]), Robot: (int)Number(row[1]), X: Number(row[2]), Y: Number(row[3]))).ToList();
        var survey = new MrclamSurvey(data);
        var spec = folder.Write("mrclam.toml", survey.SpecForNodes(replayed[0].Time));
        var (first, last) = (StepOf(replayed[0].Time), StepOf(replayed[^1].Time));
        var (live, seconds) = Play(folder, spec, first, last);

        NodeBench.Header("run", "estimates", "RMS position error", "over replay's", "× real time");
        NodeBench.Row($"replay", $"{replayed.Count:N0}", $"{survey.Error(replayed):F5} m", $"1", $"");
        NodeBench.Row(
            $"four nodes and the firmware", $"{live.Count:N0}", $"{survey.Error(live):F5} m",
            $"{survey.Error(live) / survey.Error(replayed):F4}", $"{(last - first) * SampleTime / seconds:F0}");
    }

    private static (List<(double Time, int Robot, double X, double Y)> Estimates, double Seconds) Play(
        TempFolder folder, string spec, long first, long last)
    {
        var design = ObserverDesign.Load(spec);
        using var broker = NodeBench.StartBroker();
        using var board = EmulatedBoard.Start(EmulatedBoard.Build(design, OnFirmware, folder.PathOf("firmware")));
        var estimates = new ConcurrentQueue<(double, int, double, double)>();
        var online = new bool[MrclamSurvey.Robots];
        var all = Topics.OfAll(design.Fleet.Name);
        using var link =
            new MqttLink(BrokerOptions.Parse(broker.Url), "benchmark", [all.Status, all.Estimate], (topic, payload, _) =>
        {
            var json = JsonElement.Parse(payload);
            if (json.TryGetProperty("state", out var state))
            {
                estimates.Enqueue(
                    (json.GetProperty("time").GetDouble(), Topics.AgentOf(topic), state[0].GetDouble(), state[1].GetDouble()));
            }
            else
            {
                online[Topics.AgentOf(topic) - 1] = json.GetProperty("online").GetBoolean();
            }
        });
        link.Start();
        var nodes = Enumerable.Range(1, MrclamSurvey.Robots)
            .Select(robot => StartNode(spec, robot, broker.Url, board.SerialPort)).ToList();
        try
        {
            var table = Cells(folder.PathOf("samples.csv")).Where(row => row[5] != "")
                .ToLookup(row => (Robot: (int)Number(row[1]), Step: StepOf(Number(row[4]))));
            using var writer = new SampleWriter(CompiledDesign.Compile(design).DescribeKalman(1));
            Eventually.True(() => online.All(isOnline => isOnline));
            var start = Monotonic.Now;
            for (var step = first; step <= last; step++)
            {
                for (var robot = 1; robot <= MrclamSurvey.Robots; robot++)
                {
                    var payload = writer.Json(step * SampleTime, ListOf(table[(robot, step)]));
                    link.Publish(new Topics(design.Fleet.Name, robot).Sensor, payload, waitForRoom: true);
                }

                var awaited = MrclamSurvey.Robots * (step - first + 1 - (step == last ? 0 : Lead));
                Eventually.True(() => estimates.Count >= awaited);
            }

            return ([.. estimates], Monotonic.Now - start);
        }
        finally
        {
            nodes.ForEach(node => node.Kill());
            nodes.ForEach(node => node.WaitForExit());
        }
    }

    private static Process StartNode(string spec, int robot, string broker, string firmwarePort)
    {
        string[] command = robot == OnFirmware ? ["bridge", spec, "--device", $"serial:{firmwarePort}"] : ["node", spec];
        return Process.Start(
            "dotnet", [Eobs, .. command, "--agent", Invariant(
                $"{robot}"), "--broker", broker, "--clock", "sensor", "--deadline", "30"]);
    }

    private static SampleList ListOf(IEnumerable<string[]> rows)
    {
        var samples = new SampleList();
        foreach (var row in rows)
        {
            var sensor = row[2] == "input" ? IKalmanObserver.InputSensor : 0;
            samples.Add(sensor, row[3] == "" ? 0 : (int)Number(row[3]), Number(row[0]), [Number(row[5]), Number(row[6])], []);
        }

        return samples;
    }

    private static long StepOf(double arrival) =>
        StepTime.FromSeconds(arrival, SampleTime) is var time && time.Fraction == 0 ? time.Step : time.Step + 1;

    private static IEnumerable<string[]> Cells(string path) => File.ReadLines(path).Skip(1).Select(row => row.Split(','));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
