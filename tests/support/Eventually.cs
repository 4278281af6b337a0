using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace EmbeddedObserver.Tests;

/// <summary>Waits for what another thread or process brings about, with a limit that only a hang reaches.</summary>
internal static class Eventually
{
    public static void True(
        Func<bool> condition, Func<string>? context = null, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(2))
        {
            if (waited.Elapsed > TimeSpan.FromSeconds(120))
            {
                throw new TimeoutException($"Never came true: {what}\n{context?.Invoke()}");
            }
        }
    }
}
