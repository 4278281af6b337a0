namespace EmbeddedObserver.Cli.Tests;

/// <summary>Runs the built command as a process of its own.</summary>
internal static class Eobs
{
    public static string Assembly { get; } = Path.Combine(AppContext.BaseDirectory, "eobs.dll");

    public static ProgramResult Run(TempFolder folder, params string[] arguments) =>
        ExternalProgram.Run("dotnet", [Assembly, .. arguments], folder.Root);
}
