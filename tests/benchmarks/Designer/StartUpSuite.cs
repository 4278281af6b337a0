namespace EmbeddedObserver.Benchmarks.Designer;

/// <summary>
/// The installed command on the platoon, beside an empty .NET program. They take turns, so that both meet the same load.
/// </summary>
internal static class StartUpSuite
{
    private const int Runs = 41;

    public static void Run(string[] arguments)
    {
        using var folder = new TempFolder();
        var eobs = InstalledTool.From(arguments, folder);
        folder.Write("empty/Program.cs", "return 0;");
        folder.Write("empty/empty.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
            </Project>
            """);
        InstalledTool.Dotnet(folder, "build", "empty", "-c", "Release", "-o", "out", "--disable-build-servers");
        (string Name, string Program, string[] Arguments)[] commands =
        [
            ("an empty .NET program", folder.PathOf("out/empty"), []),
            ("`eobs --version`", eobs, ["--version"]),
            ("`eobs design platoon.toml -o design.json`", eobs,
                ["design", Checkout.Example("platoon.toml"), "-o", "design.json"]),
        ];

        var rounds = Enumerable.Range(0, Runs)
            .Select(_ => Array.ConvertAll(commands, command => TimedProcess.Run(folder.Root, command.Program, command.Arguments)))
            .ToList();
        double Median(int command) => rounds.Select(round => round[command].Seconds).Order().ElementAt(Runs / 2);

        Console.WriteLine("| program | median ms | × empty |\n|---|--:|--:|");
        foreach (var (index, command) in commands.Index())
        {
            Console.WriteLine(
                FormattableString.Invariant($"| {command.Name} | {1000 * Median(index):0} | {Median(index) / Median(0):0.0} |"));
        }
    }
}
