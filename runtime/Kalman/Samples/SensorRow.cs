using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>What a source says of one time, with a place for every sensor. One line of CSV may fill several.</summary>
internal sealed class SensorRow(SensorTable table) : TimedSample(table.RowLength)
{
    /// <summary>Whether more rows of the same payload or frame follow.</summary>
    public bool HasSuccessor { get; set; }

    /// <summary>Bit s stands for the sensor with index s.</summary>
    public override uint Channels
    {
        get
        {
            var sensors = 0u;
            foreach (var place in table.Places)
            {
                sensors |= place.Index >= 0 && Has(place) ? 1u << place.Index : 0;
            }

            return sensors;
        }
    }

    public bool Has(SensorPlace place) => PacketWriter.AnyFinite(ValuesOf(place));

    public Span<double> ValuesOf(SensorPlace place) => Values.Slice(place.First, place.Count);

    public Span<double> StdOf(SensorPlace place) => Values.Slice(place.FirstStd, place.Count);

    /// <summary>0 when the row names nobody; null when what it names is no agent's or landmark's number.</summary>
    public int? OtherOf(SensorPlace place)
    {
        var other = Values[place.Other];
        if (double.IsNaN(other))
        {
            return 0;
        }

        return double.IsInteger(other) && other >= 0 && other <= int.MaxValue ? (int)other : null;
    }
}
