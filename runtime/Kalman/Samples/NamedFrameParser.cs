using System.Globalization;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Kalman.Samples;

/// <summary>Reads the packets of named samples of docs/wire-protocol.md, and the sample packets of fixed gains.</summary>
internal sealed class NamedFrameParser(SensorTable table, SensorRow row, SampleFaults faults) : SampleParser(row)
{
    private readonly RelativeOutputs relative = new(table);

    public override void Receive(ReadOnlySpan<byte> piece)
    {
        var outcome = PacketReader.Open(piece, out var packet);
        outcome = outcome == Outcome.Accepted ? packet.CheckAddress(table.Agent.Fingerprint, table.Agent.Agent) : outcome;
        if (outcome != Outcome.Accepted)
        {
            Counters.Count(outcome);
            return;
        }

        row.HasSuccessor = true;
        var isSound = packet.Header.Kind switch
        {
            PacketKind.NamedSamples => ReadNamed(ref packet),
            PacketKind.Sample => ReadFixedGainForm(ref packet),
            _ => false,
        };
        if (!isSound)
        {
            Counters.Count(Outcome.Malformed);
            return;
        }

        if (packet.SawInfinity)
        {
            Counters.Count(Outcome.NonFinite);
        }

        row.Values.Fill(double.NaN);
        row.HasSuccessor = false;
        Deliver(row);
    }

    /// <summary>Whether the samples fill the packet exactly, so that none is delivered of a packet that breaks off.</summary>
    private static bool Holds(PacketReader packet, int count)
    {
        for (; count > 0 && packet.Remaining >= SampleWriter.SampleHeadLength; count--)
        {
            var head = packet.Bytes(SampleWriter.SampleHeadLength);
            var values = head[^3] + head[^2];
            if (packet.Remaining < values * packet.Header.Width)
            {
                return false;
            }

            packet.SkipValues(values);
        }

        return count == 0 && packet.Remaining == 0;
    }

    private bool ReadNamed(ref PacketReader packet)
    {
        if (packet.Remaining < 12)
        {
            return false;
        }

        var arrival = packet.Time();
        var count = packet.UInt16();
        packet.UInt16();
        if (!Holds(packet, count))
        {
            return false;
        }

        for (; count > 0; count--)
        {
            row.Clear();
            row.Arrival = arrival;
            ReadSample(ref packet);
        }

        row.Clear();
        row.Arrival = arrival;
        return true;
    }

    private void ReadSample(ref PacketReader packet)
    {
        row.Time = packet.Time();
        var other = packet.UInt32();
        var index = (sbyte)packet.Byte();
        var values = packet.Byte();
        var stds = packet.Byte();
        packet.Byte();
        var place = table.WithIndex(index);
        var isStateAlone = index == IKalmanObserver.ReferenceSensor && values == table.Agent.States.Count;
        if (place is not null && (values == place.Count || isStateAlone) && (stds == 0 || stds == values))
        {
            row.Values[place.Other] = other;
            packet.Values(row.ValuesOf(place)[..values]);
            packet.Values(row.StdOf(place)[..stds]);
            Deliver(row);
            return;
        }

        if (place is null)
        {
            faults.Unknown(index.ToString(CultureInfo.InvariantCulture));
        }
        else
        {
            faults.WrongLength(place, values == place.Count ? "std" : "value", values == place.Count ? stds : values);
        }

        Counters.Count(Outcome.Malformed);
        packet.SkipValues(values + stds);
    }

    private bool ReadFixedGainForm(ref PacketReader packet)
    {
        if (table.Own is not { } own || packet.Remaining < 16)
        {
            return false;
        }

        row.Clear();
        row.Time = packet.Time();
        var (m, p, n, pRef) = (packet.Byte(), packet.Byte(), packet.Byte(), packet.Byte());
        var entries = packet.UInt16();
        packet.UInt16();
        var (states, inputs) = (table.Agent.States.Count, table.Agent.Inputs.Count);
        if (m != own.Count || (p != 0 && p != inputs) || (n != 0 && n != states) || (pRef != 0 && pRef != inputs)
            || !packet.Holds(m + p + n + pRef, entries, m))
        {
            return false;
        }

        packet.Values(row.ValuesOf(own));
        packet.Values(table.Input is null ? [] : row.ValuesOf(table.Input)[..p]);
        if (table.Reference is { } reference)
        {
            packet.Values(row.ValuesOf(reference)[..n]);
            packet.Values(row.ValuesOf(reference).Slice(states, pRef));
        }
        else
        {
            packet.SkipValues(n + pRef);
        }

        Deliver(row);
        for (; entries > 0; entries--)
        {
            var other = (int)packet.UInt32();
            packet.Values(relative.Values);
            relative.Fill(row, other);
            Deliver(row);
        }

        return true;
    }
}
