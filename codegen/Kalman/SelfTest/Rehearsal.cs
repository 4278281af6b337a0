using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman.SelfTest;

/// <summary>What befalls the samples and messages of a script.</summary>
internal enum Trouble
{
    /// <summary>Nothing: the design's own rates and latencies, for timing a usual step.</summary>
    None,

    /// <summary>Now and then a sample is as late as it may be, for timing the worst step.</summary>
    Lateness,

    /// <summary>That, and all else that the filter has a rule for.</summary>
    All,
}

/// <summary>Runs the observers of one window on a simulated fleet, and writes down the calls of one of them.</summary>
internal sealed class Rehearsal
{
    /// <summary>Shortly before the low 32 bits of the step wrap around.</summary>
    private const long FirstStep = (41L << 32) - 20;
    private const int MostBytes = 100_000;

    private readonly KalmanSpec spec;
    private readonly Trouble trouble;
    private readonly SimulatedFleet fleet;
    private readonly SortedDictionary<int, IKalmanObserver> observers = [];
    private readonly List<(int Agent, ScriptSample Sample)> waiting = [];
    private readonly List<(int Sender, long Step, byte[] Body)> sent = [];
    private readonly Script script;
    private readonly int steps;

    private Rehearsal(KalmanSpec spec, Func<int, IKalmanObserver> create, int agent, RealType real, Trouble trouble)
    {
        this.spec = spec;
        this.trouble = trouble;
        steps = Math.Clamp(3 * spec.HistorySteps + 4 * spec.MessagePeriodSteps, 80, 1200);
        var window = spec.Window(Math.Min(agent, spec.Graph.Agents)).Skip(1).Prepend(agent).ToList();
        fleet = new SimulatedFleet(spec, window);
        foreach (var member in window)
        {
            observers[member] = create(member);
            observers[member].Reset(FirstStep);
        }

        script = new Script(observers[agent], agent, real);
    }

    /// <summary>Whether the agents are given inputs; a closed loop makes its own.</summary>
    private bool HasInputs => spec.Controller is null;

    public static Script Run(KalmanSpec spec, Func<int, IKalmanObserver> create, int agent, RealType real, Trouble trouble)
    {
        var rehearsal = new Rehearsal(spec, create, agent, real, trouble);
        for (var count = 0; count < rehearsal.steps && (count < 3 || rehearsal.script.Size < MostBytes); count++)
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
        if (trouble != Trouble.None && isOwn && sample.Sensor >= 0 && fleet.Uniform() > 0.6)
        {
            sample = sample with { Arrival = sample.Time.Step + spec.HistorySteps + (Befalls(0.2) ? 1 : 0) };
        }

        if (sample.Sensor >= 0)
        {
            // The first sensor jumps on the agent itself, and later on all.
            var stds = spec.Sensors[sample.Sensor].Outputs.Select(output => output.Std).ToArray();
            var hasJumped = sample.Sensor == 0 && count > (isOwn ? steps / 2 : steps * 2 / 3) && trouble == Trouble.All;
            sample = sample with
            {
                Values = [.. sample.Values.Select((value, i) => Befalls(0.03) ? double.NaN : value + (hasJumped ? 64 * stds[i] : 0))],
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

    private bool Befalls(double chance) => trouble == Trouble.All && fleet.Uniform() < 2 * chance - 1;
}
