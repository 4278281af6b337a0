using System.Diagnostics;
using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Codegen.Tests.Kalman;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

/// <summary>The wire, node and device layers of Kalman designs, built once each under the sanitizers.</summary>
public sealed class KalmanLibraryTests(KalmanLibraryTests.Boards boards) : IClassFixture<KalmanLibraryTests.Boards>
{
    private const string Convoy = "a convoy with a controller, in double";
    private const string OpenRoad = "an open fleet without a link delay, in float";
    private const int Steps = 120;

    public static TheoryData<string> Designs { get; } = Sweep.IsLong ? [OpenRoad, Convoy] : [OpenRoad];

    [Theory]
    [MemberData(nameof(Designs))]
    public void A_stepped_device_gives_the_results_messages_and_outcomes_of_a_node_in_process(string design)
    {
        var board = boards.Of(design);
        using var process = Process.Start(
            new ProcessStartInfo(board.Program.Folder.PathOf("board"), "stepped") { RedirectStandardOutput = true })!;
        try
        {
            new TwinRun(board.Compiled, Steps).AssertSameOn(process.StandardOutput.ReadLine()!);
        }
        finally
        {
            process.Kill();
        }
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void A_node_holds_messages_that_come_early_and_in_any_order_until_they_are_due(string design)
    {
        var board = boards.Of(design);
        var (line, expected) = ScriptOf(board);
        File.WriteAllBytes(board.Program.Folder.PathOf("host.bin"), [.. line]);

        board.Program.Run("./board", "node", "host.bin");

        var replies = Mutations.PacketsOf(File.ReadAllBytes(board.Program.Folder.PathOf("replies.bin")));
        Assert.Equal(expected, replies.Select(packet => TwinRun.BodyOf(packet)));
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void The_decoders_survive_mutated_packets_and_count_each_kind_of_fault(string design)
    {
        var board = boards.Of(design);
        var mutations = Mutations.Of(ScriptOf(board).Line, new Random(3), rounds: Sweep.Designs);
        byte[] noise = [.. Enumerable.Repeat((byte)'#', 5000), 0, 1, 2, 3, 0];
        File.WriteAllBytes(board.Program.Folder.PathOf("host.bin"), [.. noise, .. mutations]);

        var device = board.Program.Run("./board", "device", "host.bin").Split(' ');
        var node = board.Program.Run("./board", "node", "host.bin").Split(' ');

        // A device counts from corrupt to future; a node sees only sound frames, and counts from the wrong design on.
        Assert.DoesNotContain("0", device[1..10].Concat(node[5..11]));
    }

    [Fact]
    public void The_codecs_give_the_published_vectors()
    {
        using var program = new CProgram(boards.Of(OpenRoad).Code);
        program.UsePublishedVectors("fleet", "step-samples", "kalman-estimate");

        program.Run("gcc", "-I.", Checkout.PathOf("tests/codegen/Targets/C/kalman_vectors.c"), "fleet_wire.c", "-o", "main");

        Assert.Equal("", program.Run("./main"));
    }

    [Fact]
    public void The_library_and_its_self_test_compile_as_Cpp_without_a_warning()
    {
        var program = boards.Of(OpenRoad).Program;

        program.Run("g++", ["-x", "c++", "-fsyntax-only", .. CProgram.StrictFlags, .. program.Sources, "test/fleet_self_test.c"]);
    }

    /// <summary>
    /// What a twin was given, with each step's messages in reverse order, and those that are on time already in the step before.
    /// And the bodies of the messages and estimates that a node must make of that.
    /// </summary>
    private static (List<byte> Line, List<byte[]> Replies) ScriptOf(Board board)
    {
        var agent = board.Compiled.Describe(TwinRun.Agent);
        var writer = new StepSamplesPacket(agent);
        var buffer = new byte[PacketHeader.MaxPacketLength];
        var run = new TwinRun(board.Compiled, Steps);
        var (line, replies, finish) = (new List<byte>(), new List<byte[]>(), Array.Empty<byte>());
        foreach (var (step, samples, messages) in run.Steps())
        {
            var byLateness = messages.Reverse().ToLookup(
                message => message.Step + board.Compiled.Spec.DelaySteps < step,
                message => Mutations.FrameOf(
                    MessagePacket.Write(buffer, agent.Fingerprint, message.Sender, message.Step, message.Body)));
            line.AddRange([.. byLateness[false].SelectMany(frame => frame), .. finish]);
            var next = 0;
            do
            {
                line.AddRange(Mutations.FrameOf(writer.Write(step, samples, ref next, width: 8)));
            }
            while (next < samples.Count);

            line.AddRange(byLateness[true].SelectMany(frame => frame));
            var header = new PacketHeader(PacketKind.Finish, agent.Fingerprint, agent.Agent, (uint)step, Width: board.Width);
            finish = Mutations.FrameOf(new PacketWriter(buffer, header).Seal());
            replies.Add(TwinRun.BodyOf(run.Twin.Message(repeat: false)));
            replies.Add(TwinRun.BodyOf(EstimatePacket.Write(buffer, header, run.Twin.Result, [])));
        }

        return ([.. line, .. finish], replies.FindAll(body => body.Length > 0));
    }

    internal sealed record Board(CompiledKalman Compiled, GeneratedCode Code, CProgram Program)
    {
        public int Width => Code.Precision == Precision.Binary32 ? 4 : 8;
    }

    public sealed class Boards : IDisposable
    {
        private static readonly string[] Sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
        private static readonly string Flags = $"CFLAGS={string.Join(' ', [.. CProgram.StrictFlags, .. Sanitizers])}";

        private readonly Dictionary<string, Board> built = [];

        internal Board Of(string design)
        {
            if (!built.TryGetValue(design, out var board))
            {
                built[design] = board = design == Convoy
                    ? Build(Specs.Convoy, Precision.Binary64)
                    : Build(Regex.Replace(Specs.OpenRoad, "delay_steps = .*", "delay_steps = 0"), Precision.Binary32);
            }

            return board;
        }

        public void Dispose()
        {
            foreach (var board in built.Values)
            {
                board.Program.Dispose();
            }
        }

        private static Board Build(string text, Precision precision)
        {
            var spec = Regex.Replace(text, @"\Aname = .*", "name = 'fleet'");
            var code = GeneratedCode.For(new KalmanDesign(Specs.Parse(spec)), Target.C, precision);
            var program = new CProgram(code);
            program.Run("make", "--silent", Flags);
            var main = Checkout.PathOf("tests/codegen/Targets/C/kalman_board.c");
            program.Run("gcc", [.. Sanitizers, "-I.", main, "build/libfleet.a", "-o", "board"]);
            return new Board(Specs.Compile(spec, precision), code, program);
        }
    }
}
