using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>A sample, and the step in which its own agent has it.</summary>
internal sealed record Sample(int Agent, int Sensor, int Other, StepTime Time, double[] Values, long Arrival)
{
    public double[] Std { get; init; } = [];

    public SampleOutcome AddTo(IKalmanObserver observer) => observer.AddSample(Sensor, Other, Time, Values, Std);
}

/// <summary>Generated observers on a link with the design's delay.</summary>
internal sealed class TestFleet
{
    private readonly CompiledKalman compiled;
    private readonly List<Sample> waiting = [];
    private readonly List<(int Sender, long Step, byte[] Body)> underway = [];
    private readonly byte[] body = new byte[ushort.MaxValue];

    /// <param name="compiled">The design.</param>
    /// <param name="agents">Those that run from the start; by default all.</param>
    public TestFleet(CompiledKalman compiled, IEnumerable<int>? agents = null)
    {
        this.compiled = compiled;
        foreach (var agent in agents ?? Enumerable.Range(1, Spec.Graph.Agents))
        {
            Start(agent);
        }
    }

    public KalmanSpec Spec => compiled.Spec;

    public SortedDictionary<int, IKalmanObserver> Nodes { get; } = [];

    public long Step { get; private set; }

    public int LongestMessage { get; private set; }

    /// <summary>By sender, receiver and the step of sending.</summary>
    public Func<int, int, long, bool> IsLost { get; set; } = (_, _, _) => false;

    /// <summary>What the link does to the body of each message.</summary>
    public Func<byte[], byte[]> Damage { get; set; } = body => body;

    public IKalmanObserver Start(int agent)
    {
        Nodes[agent] = compiled.Create(agent);
        Nodes[agent].Reset(Step);
        return Nodes[agent];
    }

    /// <summary>Takes one step. Each of these samples is handed over in the step of its arrival.</summary>
    public void Advance(IEnumerable<Sample> samples)
    {
        waiting.AddRange(samples);
        foreach (var sample in waiting.Where(sample => sample.Arrival == Step && Nodes.ContainsKey(sample.Agent)))
        {
            sample.AddTo(Nodes[sample.Agent]);
        }

        waiting.RemoveAll(sample => sample.Arrival == Step);
        Deliver();
        foreach (var (agent, node) in Nodes)
        {
            if (node.WriteMessage(body) is var length and > 0)
            {
                underway.Add((agent, Step, body[..length]));
                LongestMessage = Math.Max(LongestMessage, length);
            }
        }

        Deliver();
        foreach (var node in Nodes.Values)
        {
            node.Advance();
        }

        Step++;
    }

    /// <summary>A node's estimate of an agent; by default of its own.</summary>
    public double[] State(int node, int? of = null)
    {
        var state = new double[Spec.States.Count];
        return Nodes[node].GetState(of ?? node, state)
            ? state : throw new InvalidOperationException($"{node} does not track {of}");
    }

    public double[] Covariance(int node, int? of = null)
    {
        var covariance = new double[Spec.States.Count * Spec.States.Count];
        Nodes[node].GetCovariance(of ?? node, covariance);
        return covariance;
    }

    /// <summary>The variance of the first state of another agent less the node's own.</summary>
    public double GapVariance(int node, int other)
    {
        var covariance = new double[Spec.States.Count * Spec.States.Count];
        Nodes[node].GetRelativeCovariance(other, covariance);
        return covariance[0];
    }

    public int[] Others(int node)
    {
        var others = new int[Nodes[node].Shape.MaxOthers];
        return [.. others.Take(Nodes[node].GetOthers(others)).Order()];
    }

    private void Deliver()
    {
        foreach (var (sender, sent, message) in underway.Where(message => message.Step + Spec.DelaySteps == Step))
        {
            foreach (var (_, node) in Nodes.Where(receiver => receiver.Key != sender && !IsLost(sender, receiver.Key, sent)))
            {
                node.ReadMessage(sender, sent, Damage(message));
            }
        }

        underway.RemoveAll(message => message.Step + Spec.DelaySteps == Step);
    }
}
