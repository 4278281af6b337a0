using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>One sample of one named sensor. A reusable buffer, in which NaN is a missing value.</summary>
internal sealed class KalmanSample
{
    private double[] buffer = [];
    private int valueCount;
    private int stdCount;

    /// <summary>Its index as <see cref="IKalmanObserver.AddSample"/> takes it.</summary>
    public int Sensor { get; private set; }

    /// <summary>The agent or landmark that it is of; 0 for none, or when that is not known.</summary>
    public int Other { get; private set; }

    /// <summary>When it was taken, in seconds.</summary>
    public double Time { get; private set; }

    public ReadOnlySpan<double> Values => buffer.AsSpan(0, valueCount);

    /// <summary>Empty when the sample brings no accuracy of its own.</summary>
    public ReadOnlySpan<double> Std => buffer.AsSpan(valueCount, stdCount);

    public void Set(int sensor, int other, double time, ReadOnlySpan<double> values, ReadOnlySpan<double> std)
    {
        Sensor = sensor;
        Other = other;
        Time = time;
        valueCount = values.Length;
        stdCount = PacketWriter.AnyFinite(std) ? std.Length : 0;
        if (buffer.Length < valueCount + stdCount)
        {
            buffer = new double[Math.Max(8, 2 * valueCount)];
        }

        values.CopyTo(buffer);
        std[..stdCount].CopyTo(buffer.AsSpan(valueCount));
    }
}
