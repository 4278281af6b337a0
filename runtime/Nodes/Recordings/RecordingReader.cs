using System.Buffers.Binary;
using EmbeddedObserver.Runtime.Network.Packets;

namespace EmbeddedObserver.Runtime.Nodes.Recordings;

/// <summary>Reads a recording in fixed memory, up to its last whole record.</summary>
internal sealed class RecordingReader
{
    private readonly Stream file;
    private readonly string name;
    private readonly uint fingerprint;
    private byte[] buffer = new byte[4096];

    /// <param name="file">At its start; it stays the caller's.</param>
    /// <param name="name">For messages.</param>
    /// <exception cref="NodeSetupException">It is no recording, or one of a later version.</exception>
    public RecordingReader(Stream file, string name)
    {
        (this.file, this.name) = (file, name);
        if (!Fill(Recording.Magic.Length + 1) || !buffer.AsSpan().StartsWith(Recording.Magic))
        {
            throw new NodeSetupException($"{name}: is not a recording");
        }

        if (buffer[Recording.Magic.Length] is var version and not Recording.Version)
        {
            throw new NodeSetupException(
                $"{name}: is a recording of version {version}, and this program reads version {Recording.Version}");
        }

        if (!Next(out var kind, out var body) || kind != RecordKind.Start || body.Length < 16)
        {
            throw new NodeSetupException($"{name}: ends before its first record");
        }

        (fingerprint, Agent) = (BinaryPrimitives.ReadUInt32LittleEndian(body), BinaryPrimitives.ReadInt32LittleEndian(body[4..]));
    }

    public int Agent { get; }

    /// <summary>Whether reading ended at a record that is cut short or damaged.</summary>
    public bool IsCut { get; private set; }

    /// <exception cref="NodeSetupException">The recording is of another design.</exception>
    public void CheckDesign(uint expected)
    {
        if (fingerprint != expected)
        {
            throw new NodeSetupException(
                $"{name}: was recorded with another design (fingerprint {fingerprint:x8}, not {expected:x8})");
        }
    }

    /// <summary>The body is valid until the next call.</summary>
    public bool Next(out RecordKind kind, out ReadOnlySpan<byte> body)
    {
        kind = default;
        body = [];
        var count = file.ReadAtLeast(buffer.AsSpan(0, 4), 4, throwOnEndOfStream: false);
        if (count == 0)
        {
            return false;
        }

        var length = BinaryPrimitives.ReadInt32LittleEndian(buffer);
        IsCut = count < 4 || length is < 1 or > Recording.MaxRecordLength || !Fill(length + 4)
            || Crc32.Of(buffer.AsSpan(0, length)) != BinaryPrimitives.ReadUInt32LittleEndian(buffer.AsSpan(length));
        if (!IsCut)
        {
            kind = (RecordKind)buffer[0];
            body = buffer.AsSpan(1, length - 1);
        }

        return !IsCut;
    }

    private bool Fill(int count)
    {
        buffer = buffer.Length >= count ? buffer : new byte[count];
        return file.ReadAtLeast(buffer.AsSpan(0, count), count, throwOnEndOfStream: false) == count;
    }
}
