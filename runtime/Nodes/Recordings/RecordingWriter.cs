using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes.Recordings;

/// <summary>
/// Writes what a node received, and what each step made of it. Callers only copy into a bounded queue, so a slow or full disk
/// costs records and never a step.
/// </summary>
internal sealed class RecordingWriter : IDisposable
{
    private const double FlushSeconds = 0.05;

    private readonly object turn = new();
    private readonly ByteQueue<RecordKind> queue = new(8 << 20);
    private readonly ArrayBufferWriter<byte> body = new(4096);
    private readonly ArrayBufferWriter<byte> unwritten = new(1 << 16);
    private readonly Wakeup pause = new();
    private readonly double start = Monotonic.Now;
    private readonly string path;
    private readonly Stream file;
    private readonly Worker thread;
    private volatile bool stopping;
    private string? failed;
    private long lost;

    private RecordingWriter(string path, Stream file, AgentDefinition agent, TimeProvider wallClock)
    {
        (this.path, this.file, thread) = (path, file, new Worker("eobs record", 0, Run));
        unwritten.Write([.. Recording.Magic, Recording.Version]);
        Put(agent.Fingerprint);
        Put(agent.Agent);
        Put(wallClock.UtcSeconds());
        Queue(RecordKind.Start);
        thread.Start();
    }

    public string? Problem => failed ?? (lost > 0 ? $"{path}: the disk was too slow, and {lost} records were lost" : null);

    /// <summary>
    /// An earlier recording is kept as PATH.1, PATH.2 and so on, so that a restart never destroys that of a crash.
    /// </summary>
    /// <exception cref="NodeSetupException">The path holds some other file, or cannot be written.</exception>
    public static RecordingWriter Create(string path, AgentDefinition agent, TimeProvider wallClock) =>
        new(path, NodeSetupException.Guard(path, Open), agent, wallClock);

    /// <param name="kind">Sensor or Neighbour.</param>
    /// <param name="source">The sensor's place in the list, from 0, or the neighbour's number.</param>
    /// <param name="bytes">The line, packet or payload, sound or not.</param>
    public void Received(RecordKind kind, int source, ReadOnlySpan<byte> bytes)
    {
        lock (turn)
        {
            Put(Monotonic.Now - start);
            Put(source);
            body.Write(bytes);
            Queue(kind);
        }
    }

    /// <param name="tick">The step.</param>
    /// <param name="write">Adds the observer's part of the record.</param>
    public void Stepped(in Tick tick, Action<IBufferWriter<byte>> write)
    {
        lock (turn)
        {
            Put(Monotonic.Now - start);
            Put(tick.Step);
            Put((byte)(Recording.AfterFirstRelease | (tick.Restart ? Recording.Restarted : 0)));
            write(body);
            Queue(RecordKind.Step);
        }
    }

    public void Dispose()
    {
        stopping = true;
        pause.Set();
        thread.Join(0.3);
    }

    private static FileStream Open(string path)
    {
        if (Recording.IsRecording(path))
        {
            var names = Enumerable.Range(1, int.MaxValue).Select(number => $"{path}.{number}");
            File.Move(path, names.First(name => !Path.Exists(name)));
        }
        else if (Recording.HasContent(path))
        {
            throw new NodeSetupException($"{path}: exists and is not a recording; choose another name");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? path);
        return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    private void Put<T>(T value)
        where T : unmanaged => body.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    private void Queue(RecordKind kind)
    {
        lost += failed is null && body.WrittenCount < Recording.MaxRecordLength && queue.TryAdd(kind, body.WrittenSpan) ? 0 : 1;
        body.ResetWrittenCount();
    }

    private void Run()
    {
        ByteQueue<RecordKind>.Consumer seal = Seal;
        try
        {
            for (var last = false; !last; pause.Wait(last ? 0 : Monotonic.Now + FlushSeconds))
            {
                last = stopping;
                queue.Drain(seal);
                file.Write(unwritten.WrittenSpan);
                unwritten.ResetWrittenCount();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            failed = $"{path}: the recording has ended: {failure.Message}";
        }

        file.Dispose();
    }

    private void Seal(RecordKind kind, ReadOnlyMemory<byte> content)
    {
        var record = unwritten.GetSpan(content.Length + 9)[..(content.Length + 9)];
        BinaryPrimitives.WriteInt32LittleEndian(record, content.Length + 1);
        record[4] = (byte)kind;
        content.Span.CopyTo(record[5..]);
        BinaryPrimitives.WriteUInt32LittleEndian(record[^4..], Crc32.Of(record[4..^4]));
        unwritten.Advance(record.Length);
    }
}
