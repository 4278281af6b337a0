using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace EmbeddedObserver.Tests;

/// <summary>A Mosquitto of the test's own on loopback, which can be killed and started again on the same port.</summary>
internal sealed class Mosquitto(string program) : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly StringBuilder log = new();
    private Process? process;

    public int Port { get; } = FreePort();

    public string Url => $"mqtt://127.0.0.1:{Port}";

    public int ProcessId => process!.Id;

    public string Log
    {
        get
        {
            lock (log)
            {
                return log.ToString();
            }
        }
    }

    /// <summary>Returns once the broker listens.</summary>
    /// <param name="config">A config file that names <see cref="Port"/>; null for an open broker.</param>
    public Mosquitto Start(string? config = null)
    {
        config ??= folder.Write(
            "mosquitto.conf", $"listener {Port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 0\n");
        var running = new TaskCompletionSource<bool>();
        process = Process.Start(new ProcessStartInfo(program, ["-c", config]) { RedirectStandardError = true })!;
        var errors = process.StandardError;
        new Thread(() =>
        {
            while (errors.ReadLine() is { } line)
            {
                lock (log)
                {
                    log.AppendLine(line);
                }

                _ = line.EndsWith(" running", StringComparison.Ordinal) && running.TrySetResult(true);
            }

            running.TrySetResult(false);
        })
        { IsBackground = true }.Start();
        return running.Task.Wait(TimeSpan.FromSeconds(60)) && running.Task.Result
            ? this
            : throw new InvalidOperationException($"Mosquitto did not start:\n{Log}");
    }

    public void Kill()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    public void Dispose()
    {
        Kill();
        folder.Dispose();
    }

    /// <summary>Below the range from which the system hands out ports, so that it stays free while the broker is down.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Random.Shared.Next(15_000, 32_000));
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken; try another.
            }
        }
    }
}
