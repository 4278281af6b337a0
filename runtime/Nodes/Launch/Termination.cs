using System.Runtime.InteropServices;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>While it lives, SIGTERM and Ctrl-C ask the program to end and do not kill it.</summary>
internal sealed class Termination : IDisposable
{
    private readonly TaskCompletionSource requested = new();
    private readonly PosixSignalRegistration[] registrations;

    public Termination() => registrations = [Register(PosixSignal.SIGTERM), Register(PosixSignal.SIGINT)];

    /// <returns>Whether the end has been asked for.</returns>
    public bool Wait(TimeSpan timeout) => requested.Task.Wait(timeout);

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private PosixSignalRegistration Register(PosixSignal signal) =>
        PosixSignalRegistration.Create(signal, context => context.Cancel = requested.TrySetResult());
}
