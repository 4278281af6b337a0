namespace EmbeddedObserver.Benchmarks.Designer;

/// <summary>The command as users have it: packed, and so precompiled, and installed outside the checkout.</summary>
internal static class InstalledTool
{
    /// <summary>The executable that the arguments name, or else the checkout's, installed into the folder.</summary>
    public static string From(string[] arguments, TempFolder folder)
    {
        if (arguments is [var named, ..])
        {
            return Path.GetFullPath(named);
        }

        Dotnet(folder, "pack", Checkout.PathOf("cli"), "-c", "Release", "-o", "packages", "--artifacts-path", "build");
        Dotnet(folder, "tool", "install", "EmbeddedObserver.Cli", "--tool-path", "tool", "--source", "packages");
        return folder.PathOf("tool/eobs");
    }

    public static void Dotnet(TempFolder folder, params string[] arguments)
    {
        if (ExternalProgram.Run("dotnet", arguments, folder.Root, seconds: 900) is { ExitCode: not 0 } failed)
        {
            throw new InvalidOperationException($"dotnet {arguments[0]}: {failed}");
        }
    }
}
