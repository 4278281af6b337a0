using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Recordings;

namespace EmbeddedObserver.Runtime.Tests.Nodes.Recordings;

public sealed class RecordingTests : IDisposable
{
    /// <summary>Steps 10 to 14 of <see cref="RunningSum"/>, made from docs/wire-protocol.md by other code.</summary>
    private static readonly byte[] Fixture = File.ReadAllBytes(Checkout.PathOf("tests/runtime/Fixtures/recording-1.rec"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_recording_of_version_1_replays_to_its_own_estimates()
    {
        var (summary, estimates) = Play(Fixture);
        Assert.Equal(new PlaybackSummary(Steps: 5, Compared: 5, Different: 0, Holes: 0, IsCut: false), summary);
        Assert.Equal([10, 21, 33, 46, 60], estimates);
    }

    [Fact]
    public void What_was_received_is_kept_whether_or_not_it_made_sense()
    {
        var reader = new RecordingReader(new MemoryStream(Write([10])), "r");
        Assert.True(reader.Next(out var kind, out var body));
        Assert.Equal((RecordKind.Sensor, "garbage"), (kind, System.Text.Encoding.UTF8.GetString(body[12..])));
    }

    [Fact]
    public void A_recording_cut_anywhere_opens_up_to_its_last_whole_record()
    {
        var steps = Enumerable.Range(34, Fixture.Length - 33).Select(length => Play(Fixture[..length]).Estimates).ToList();
        Assert.Equal([0, 1, 2, 3, 4, 5], steps.Select(estimates => estimates.Count).Distinct());
        Assert.All(steps, estimates => Assert.Equal(new double[] { 10, 21, 33, 46, 60 }[..estimates.Count], estimates));
        Assert.True(Play(Fixture[..^1]).Summary.IsCut);
    }

    [Fact]
    public void A_damaged_recording_never_gives_a_wrong_estimate() => Fuzz.Run(3000, random =>
    {
        var failure = Record.Exception(() => Assert.Equal(0, Play(random.Mutate(Fixture)).Summary.Different));
        Assert.True(failure is null or NodeSetupException, failure?.ToString());
    });

    [Fact]
    public void Steps_after_lost_records_are_replayed_afresh_and_not_compared()
    {
        var (summary, estimates) = Play(Write([10, 11, 20, 21]));
        Assert.Equal(new PlaybackSummary(Steps: 4, Compared: 2, Different: 0, Holes: 1, IsCut: false), summary);
        Assert.Equal([10, 21, 20, 41], estimates);
    }

    [Fact]
    public void An_estimate_that_differs_from_the_nodes_is_counted() =>
        Assert.Equal(2, Play(Write([10, 11], error: 1e-12)).Summary.Different);

    [Fact]
    public void An_earlier_recording_is_kept_and_any_other_file_is_refused()
    {
        var (first, second) = (Write([10]), Write([10, 11]));
        Write([10, 11, 12]);
        Assert.Equal([first, second], [File.ReadAllBytes(folder.PathOf("a.rec.1")), File.ReadAllBytes(folder.PathOf("a.rec.2"))]);
        var design = folder.Write("design.json", "{}");
        Assert.Throws<NodeSetupException>(() => RecordingWriter.Create(design, TestAgent.Definition, TimeProvider.System));
        Assert.Equal("{}", File.ReadAllText(design));
    }

    private static (PlaybackSummary Summary, List<double> Estimates) Play(byte[] recording)
    {
        var (reader, estimates) = (new RecordingReader(new MemoryStream(recording), "r"), new List<double>());
        reader.CheckDesign(TestAgent.Definition.Fingerprint);
        var summary = RecordingPlayer.Play(
            reader, new StepRecord(new AgentStepper(new RunningSum(), TestAgent.Definition)),
            (_, result) => estimates.Add(result.State[0]));
        return (summary, estimates);
    }

    private byte[] Write(int[] steps, double error = 0)
    {
        var (stepper, slots, ages) =
            (new AgentStepper(new RunningSum(), TestAgent.Definition), Enumerable.Repeat(0.5, 10).ToArray(), new long[2]);
        using (var writer = RecordingWriter.Create(folder.PathOf("a.rec"), TestAgent.Definition, TimeProvider.System))
        {
            foreach (var step in steps)
            {
                var sample = TestAgent.SampleAt(step / 10.0, y: step, u: 0.25);
                writer.Received(RecordKind.Sensor, 0, "garbage"u8);
                stepper.Begin((uint)step, sample);
                stepper.Finish(slots, ages);
                stepper.Result.State[0] += error;
                writer.Stepped(
                    new Tick(step, 0, Restart: step == steps[0]),
                    record => StepRecord.Write(record, sample, slots, ages, stepper.Result));
            }
        }

        Eventually.True(() => new FileInfo(folder.PathOf("a.rec")).Length == 34 + steps.Length * 238);
        return File.ReadAllBytes(folder.PathOf("a.rec"));
    }
}
