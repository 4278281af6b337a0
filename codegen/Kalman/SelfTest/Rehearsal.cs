using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman.SelfTest;

/// <summary>
/// Runs the observers of one window on a simulated fleet, and writes down the calls of one of them. The first quarter of the run
/// has the design's own rates and latencies, for timing a usual step. In the second, some samples are as late as they may be, for
/// timing the worst. The second half has all else that the filter has a rule for.
/// </summary>
internal sealed class Rehearsal
{
    /// <summary>Shortly before the low 32 bits of the step wrap around.</summary>
    private const long FirstStep = (41L << 32) - 7;

    /// <summary>Where messages are long, the run is made short enough for a microcontroller's flash.</summary>
    private const int MostMessageBytes = 200_000;

    private readonly KalmanSpec spec;
    private readonly SimulatedFleet fleet;
    private readonly SortedDictionary<int, IKalmanObserver> observers = [];
    private readonly List<(int Agent, ScriptSample Sample)> waiting = [];
    private readonly List<(int Sender, long Step, byte[] Body)> sent = [];
    private readonly Script script;
    private readonly int quarter;

    private Rehearsal(KalmanSpec spec, Func<int, IKalmanObserver> create, int agent, RealType real)
    {
        this.spec = spec;
        var window = spec.Window(Math.Min(agent, spec.Graph.Agents)).Skip(1).Prepend(agent).Distinct().ToList();
        fleet = new SimulatedFleet(spec, window);
        foreach (var member in window)
        {
            observers[member] = create(member);
            observers[member].Reset(FirstStep);
        }

        var bytesPerStep = 1 + (window.Count - 1) * observers[agent].Shape.MaxMessageBytes / spec.MessagePeriodSteps;
        var wanted = Math.Clamp(2 * spec.HistorySteps + spec.MessagePeriodSteps, 24, 300);
        quarter = Math.Clamp(MostMessageBytes / 4 / bytesPerStep, 2, wanted);
        script = new Script(observers[agent], agent, real);
    }

    /// <summary>Whether the agents are given inputs; a closed loop makes its own.</summary>
    private bool HasInputs => spec.Controller is null;

    public static Script Run(KalmanSpec spec, Func<int, IKalmanObserver> create, int agent, RealType real)
    {
        var rehearsal = new Rehearsal(spec, create, agent, real);
        for (var count = 0; count < 4 * rehearsal.quarter; count++)
        {
            rehearsal.Step(count);
        }

        return rehearsal.script;
    }

    private void Step(int count)
    {
        var step = FirstStep + count;
        foreach (var agent in observers.Keys)
        {
            var samples = fleet.SamplesOf(agent, step, count, HasInputs).ToList();
            waiting.AddRange(samples.SelectMany(sample => Disturb(agent, sample, count)).Select(sample => (agent, sample)));
        }

        foreach (var (agent, sample) in waiting.Where(one => one.Sample.Arrival == step))
        {
            if (agent == script.Agent)
            {
                script.AddSample(sample);
            }
            else
            {
                observers[agent].AddSample(sample.Sensor, sample.Other, sample.Time, sample.Values, sample.Std);
            }
        }

        waiting.RemoveAll(one => one.Sample.Arrival == step);
        if (spec.DelaySteps == 0)
        {
            WriteMessages(step);
            ReadMessages(step);
        }
        else
        {
            ReadMessages(step);
            WriteMessages(step);
        }

        script.Advance();
        foreach (var (_, observer) in observers.Where(one => one.Key != script.Agent))
        {
            observer.Advance();
        }

        fleet.Move();
    }

    private void WriteMessages(long step)
    {
        foreach (var (agent, observer) in observers.Where(one => one.Value.Shape.MaxMessageBytes > 0))
        {
            var body = new byte[observer.Shape.MaxMessageBytes];
            var length = agent == script.Agent ? script.WriteMessage(body) : observer.WriteMessage(body);
            if (length > 0)
            {
                sent.Add((agent, step, body[..length]));
            }
        }
    }

    private void ReadMessages(long step)
    {
        foreach (var (sender, sentStep, body) in sent.Where(message => message.Step + spec.DelaySteps == step))
        {
            foreach (var (agent, observer) in observers.Where(one => one.Key != sender))
            {
                if (agent != script.Agent)
                {
                    observer.ReadMessage(sender, sentStep, body);
                }
                else if (!Befalls(0.15))
                {
                    script.ReadMessage(sender, sentStep, Befalls(0.02) ? body[..^1] : body);
                }
            }
        }

        sent.RemoveAll(message => message.Step + spec.DelaySteps == step);
    }

    private List<ScriptSample> Disturb(int agent, ScriptSample sample, int count)
    {
        var isOwn = agent == script.Agent;
        var isHeldBack = count >= quarter && fleet.Uniform() > 0.4;
        if (isOwn && sample.Sensor >= 0 && isHeldBack)
        {
            sample = sample with { Arrival = sample.Time.Step + spec.HistorySteps + (Befalls(0.2) ? 1 : 0) };
        }

        if (sample.Sensor >= 0)
        {
            // The first sensor jumps on the agent itself, and later on all.
            var stds = spec.Sensors[sample.Sensor].Outputs.Select(output => output.Std).ToArray();
            var hasJumped = sample.Sensor == 0 && 2 * count >= (isOwn ? 5 : 6) * quarter;
            sample = sample with
            {
                Values = [.. sample.Values.Select(
                    (value, i) => Befalls(0.03) ? double.NaN : value + (hasJumped ? 64 * stds[i] : 0))],
                Std = Befalls(0.1) ? [.. stds.Select(std => Befalls(0.3) ? 0 : 2 * std)] : [],
                Other = Befalls(0.1) ? 0 : sample.Other,
            };
        }

        if (Befalls(0.1))
        {
            sample = sample with { Time = sample.Time with { Fraction = 1u << 26 } };
        }

        return Befalls(0.03) ? [sample, sample] : [sample];
    }

    private bool Befalls(double chance) => script.Steps >= 2 * quarter && fleet.Uniform() < 2 * chance - 1;
}
