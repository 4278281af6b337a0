// Each suite measures the product beside a peer in the same run and prints a Markdown table.
var suites = new SortedDictionary<string, Action<string[]>>
{
    ["design"] = EmbeddedObserver.Benchmarks.Designer.DesignSuite.Run,
    ["start-up"] = EmbeddedObserver.Benchmarks.Designer.StartUpSuite.Run,
    ["node-fleet"] = EmbeddedObserver.Benchmarks.Nodes.FleetSuite.Run,
    ["node-latency"] = EmbeddedObserver.Benchmarks.Nodes.LatencySuite.Run,
    ["node-mrclam"] = EmbeddedObserver.Benchmarks.Nodes.MrclamSuite.Run,
    ["node-memory"] = EmbeddedObserver.Benchmarks.Nodes.MemorySuite.Run,
    ["replay"] = EmbeddedObserver.Benchmarks.ReplayBenchmark.Run,
    ["rig"] = EmbeddedObserver.Benchmarks.RigBenchmark.Run,
    ["firmware"] = EmbeddedObserver.Benchmarks.Step.FirmwareSuite.Run,
    ["kalman-firmware"] = EmbeddedObserver.Benchmarks.Step.KalmanFirmwareSuite.Run,
    ["kalman-step"] = EmbeddedObserver.Benchmarks.Step.KalmanStepSuite.Run,
    ["native-node"] = EmbeddedObserver.Benchmarks.Step.NativeNodeSuite.Run,
    ["step"] = EmbeddedObserver.Benchmarks.Step.StepSuite.Run,
};

if (args.Length == 0 || !suites.TryGetValue(args[0], out var suite))
{
    Console.Error.WriteLine($"usage: dotnet run --project tests/benchmarks -c Release -- {string.Join('|', suites.Keys)}");
    return 2;
}

suite(args[1..]);
return 0;
