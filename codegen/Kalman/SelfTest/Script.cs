using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman.SelfTest;

/// <summary>
/// The calls of one observer, as the tables of the self-test in C, with a hash of what the observer in C# answers.
/// </summary>
internal sealed class Script(IKalmanObserver observer, int agent, RealType real)
{
    private readonly List<string> calls = [];
    private readonly List<double> values = [];
    private readonly List<byte> bytes = [0];
    private uint hash = 2166136261;

    private enum Kind
    {
        Sample,
        SampleWithStd,
        Read,
        Write,
        Advance,
    }

    public int Agent => agent;

    public long FirstStep { get; } = observer.CurrentStep;

    public int Steps => (int)(observer.CurrentStep - FirstStep);

    public IReadOnlyList<string> CallLiterals => calls;

    /// <summary>Empty for a missing value.</summary>
    public IReadOnlyList<string> ValueLiterals =>
        [.. values.DefaultIfEmpty().Select(value => double.IsFinite(real.Round(value)) ? real.Literal(value) : "")];

    public IReadOnlyList<byte> Bytes => bytes;

    public void AddSample(ScriptSample sample)
    {
        var kind = sample.Std.Length > 0 ? Kind.SampleWithStd : Kind.Sample;
        Note(kind, sample.Sensor, sample.Time.Step, sample.Other, sample.Time.Fraction, values.Count, sample.Values.Length);
        values.AddRange([.. sample.Values, .. sample.Std]);
        Hash((uint)observer.AddSample(sample.Sensor, sample.Other, sample.Time, sample.Values, sample.Std));
    }

    public void ReadMessage(int sender, long step, byte[] body)
    {
        Note(Kind.Read, 0, step, sender, 0, bytes.Count, body.Length);
        bytes.AddRange(body);
        Hash((uint)observer.ReadMessage(sender, step, body));
    }

    public int WriteMessage(byte[] body)
    {
        Note(Kind.Write, 0, observer.CurrentStep, 0, 0, 0, 0);
        var length = observer.WriteMessage(body);
        foreach (var octet in body.AsSpan(0, length))
        {
            Hash(octet);
        }

        Hash((uint)length);
        return length;
    }

    public void Advance()
    {
        observer.Advance();
        HashResults();
        Note(Kind.Advance, 0, observer.CurrentStep, 0, hash, 0, 0);
        Hash(0);
    }

    private void HashResults()
    {
        var shape = observer.Shape;
        var others = new int[shape.MaxOthers];
        var (state, covariance, command) =
            (new double[shape.States], new double[shape.States * shape.States], new double[shape.Inputs]);
        Hash(observer.IsValid ? 1u : 0u);
        if (shape.HasController)
        {
            Hash(observer.GetCommand(command) ? 1u : 0u);
            Hash(command);
        }

        foreach (var member in others.Take(observer.GetOthers(others)).Prepend(agent))
        {
            observer.GetState(member, state);
            observer.GetCovariance(member, covariance);
            Hash([.. state, .. covariance]);
            for (var sensor = 0; sensor < shape.Sensors; sensor++)
            {
                Hash(observer.GetSensorHealth(member, sensor).Gated);
            }
        }
    }

    private void Note(Kind kind, int sensor, long step, int other, uint fraction, int first, int count) =>
        calls.Add(FormattableString.Invariant(
            $"{{ {(int)kind}, {sensor}, {observer.CurrentStep - step}, {other}, {fraction}u, {first}, {count} }}"));

    private void Hash(uint word) => hash = unchecked((hash ^ word) * 16777619);

    private void Hash(double[] results)
    {
        foreach (var value in results)
        {
            var bits = BitConverter.DoubleToUInt64Bits(value);
            Hash(real.IsFloat ? BitConverter.SingleToUInt32Bits((float)value) : (uint)bits);
            if (!real.IsFloat)
            {
                Hash((uint)(bits >> 32));
            }
        }
    }
}
