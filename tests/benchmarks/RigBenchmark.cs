using System.Diagnostics;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Benchmarks;

/// <summary>
/// The rig's speed in memory as the line grows, beside the observers alone, and in lockstep over ports and a broker.
/// </summary>
internal static class RigBenchmark
{
    private const int VehicleSteps = 2_000_000;
    private const int Repeats = 3;

    public static void Run(string[] arguments)
    {
        Console.WriteLine("| in memory | × real time | ns per vehicle and step | observers alone, ns | ratio | bytes per step |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        foreach (var vehicles in arguments is ["lockstep"] ? [] : (int[])[5, 100, 1000, 10_000])
        {
            InMemory(vehicles);
        }

        Console.WriteLine("\n| five vehicles in lockstep | × real time | ms per step |\n|---|--:|--:|");
        var design = Line(5);
        var compiled = CompiledDesign.Compile(design);
        OnDevices("nodes, serial and MQTT", "kind = 'node'", "", design, compiled);
        OnDevices("nodes, serial and MQTT, 20% loss", "kind = 'node'", "fault = [{ kind = 'loss', probability = 0.2 }]", design,
            compiled);
        OnDevices("nodes, MQTT alone", "kind = 'node', sensor = 'mqtt'", "", design, compiled);
        OnDevices("`eobs node` processes, serial and MQTT", "kind = 'process'", "", design, compiled);
        if (ExternalProgram.Find("qemu-system-arm") is not null && ExternalProgram.Find("arm-none-eabi-gcc") is not null)
        {
            OnDevices("one firmware in QEMU, four nodes", "kind = 'qemu', agents = 3", "", design, compiled);
            using var folder = new TempFolder();
            GeneratedCode.For(design, Target.CortexM4, agent: 3).WriteTo(folder.Root);
            ExternalProgram.Run("make", [], folder.Root);
            var image = $"kind = 'qemu', agents = 3, firmware = '{folder.PathOf("build/firmware.elf")}'";
            OnDevices("the same through its emulated UART", image, "", design, compiled, steps: 600);
        }
    }

    private static FixedGainDesign Line(int vehicles) =>
        ObserverDesigner.Design(
            SpecReader.Load(Checkout.Example("platoon.toml")) with { Graph = Graph.Named(Topology.Line, vehicles) });

    private static Scenario Drive(FixedGainDesign design, int steps, string more = "") => ScenarioFile.Parse(
        $$"""
        duration = {{steps / 10}}
        plant = { kind = "vehicles", spread = 0.2, grade = 3, hill_length = 2000, gust_std = 0.3 }
        leader.kind = "wave"
        expect = [{ kind = "error", state = "position", rms = 1 }, { kind = "gap-error", rms = 1 }]
        {{more}}
        """, "benchmark.toml", design);

    private static void InMemory(int vehicles)
    {
        var design = Line(vehicles);
        var (compiled, scenario) = (CompiledDesign.Compile(design), Drive(design, VehicleSteps / vehicles));
        var alone = Enumerable.Range(0, Repeats).Min(_ => ObserversAlone(scenario, compiled));
        void Row(string name, StepWatcher? watcher)
        {
            var (halfway, allocated) = (scenario.Steps / 2, 0L);
            void Watch(long step, World world, IFleetUnderTest fleet)
            {
                watcher?.Invoke(step, world, fleet);
                allocated = step == halfway || step == scenario.Steps - 1
                    ? GC.GetAllocatedBytesForCurrentThread() - (step == halfway ? 0 : allocated)
                    : allocated;
            }

            var timing = Enumerable.Range(0, Repeats).Select(_ => Passed(Rig.Run(scenario, compiled, new RigOptions(), Watch)))
                .MinBy(run => run.Seconds)!;
            Console.WriteLine(
                $"| {name} | {timing.TimesRealTime:N0} | {timing.Seconds * 1e9 / VehicleSteps:F0} | " +
                $"{alone * 1e9 / VehicleSteps:F0} | {timing.Seconds / alone:F1} | {allocated / halfway:N0} |");
        }

        Row($"{vehicles:N0} vehicles", null);
        if (vehicles == 5)
        {
            var traces = new CsvTraces(scenario, Stream.Null, Stream.Null);
            Row("5 vehicles, with CSV traces of every step", traces.Add);
            traces.Complete();
        }
    }

    private static double ObserversAlone(Scenario scenario, CompiledDesign compiled)
    {
        var world = new FixedGainWorld(scenario);
        var fleet = new MemoryFleet(scenario.Layout, compiled.CreateObserver, compiled.Describe);
        world.Sense(0);
        var clock = Stopwatch.StartNew();
        for (var step = 0; step < scenario.Steps; step++)
        {
            // Samples that never changed would let the errors decay into slow subnormal numbers.
            world.Samples.Y.Values.AsSpan().Fill(step % 7);
            fleet.Step(world.Samples);
        }

        return clock.Elapsed.TotalSeconds;
    }

    private static void OnDevices(
        string name, string device, string fault, FixedGainDesign design, CompiledDesign compiled, int steps = 3000)
    {
        var options = new RigOptions { EobsCommand = ["dotnet", Path.Combine(AppContext.BaseDirectory, "eobs.dll")] };
        var timing = Passed(Rig.Run(Drive(design, steps, $"device = [{{ {device} }}]\n{fault}"), compiled, options));
        Console.WriteLine($"| {name} | {timing.TimesRealTime:N0} | {timing.Seconds * 1e3 / steps:F2} |");
    }

    private static RunTiming Passed(RigResult result) =>
        result.Record.Passed ? result.Timing : throw new InvalidOperationException(string.Join('\n', result.Record.Verdicts));
}
