using System.CommandLine;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Cli.Commands.Examples;

internal static class InitCommand
{
    public static Command Create()
    {
        var example = new Argument<string?>("EXAMPLE")
        {
            Description = "A spec or a scenario to start from. Without it, the examples are listed and the platoon is written.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--output", "-o")
        {
            Description = "The folder to write to.",
            HelpName = "DIR",
            DefaultValueFactory = _ => ".",
        };
        var list = new Option<bool>("--list") { Description = "List the examples and write nothing." };
        var command = new CommandWithExample(
            "init", "Write a commented spec and scenario to start from.", "eobs init --list",
            "eobs init tunnel -o my-fleet") { example, folder, list };
        command.SetAction(parsed =>
        {
            var name = parsed.GetValue(example);
            if (name is null || parsed.GetValue(list))
            {
                List();
            }

            if (!parsed.GetValue(list))
            {
                Write(Example.Named(name ?? "platoon"), parsed.GetRequiredValue(folder));
            }
        });
        return command;
    }

    private static void List()
    {
        var width = Example.All.Max(example => example.Name.Length);
        foreach (var kind in Example.All.GroupBy(example => example.IsScenario))
        {
            Console.WriteLine(Terminal.Bold(kind.Key ? "Scenarios" : "Specs"));
            foreach (var example in kind)
            {
                Console.WriteLine($"  {example.Name.PadRight(width)}  {example.Description}");
            }

            Console.WriteLine();
        }
    }

    private static void Write(Example example, string folder)
    {
        var (spec, scenario) = example.IsScenario ? (example.Partner!, example) : (example, example.Partner);
        string PathOf(string name) => folder == "." ? name : Path.Combine(folder, name);

        // The example's own file is what was asked for, so a different file of that name is an error. Its partner may well be the
        // user's edited copy, and is kept.
        if (File.Exists(PathOf(example.FileName)) && InputFile.ReadText(PathOf(example.FileName)) != TextOf(example))
        {
            throw new InputException(
                $"{PathOf(example.FileName)}: exists already, and is left as it is; choose another folder with -o");
        }

        foreach (var part in new[] { spec, scenario }.OfType<Example>())
        {
            WriteUnlessPresent(PathOf(SchemaOf(part)), Resources.Text(SchemaOf(part)));
            Console.WriteLine(
                $"{(WriteUnlessPresent(PathOf(part.FileName), TextOf(part)) ? "Wrote" : "Kept")} {PathOf(part.FileName)}");
        }

        var then = scenario is null ? "eobs codegen design.json -o code --target c" : $"eobs hil {scenario.FileName} -o results";
        if (spec.MapFileName is { } map)
        {
            const string Schema = "schemas/log-map.schema.json";
            WriteUnlessPresent(PathOf(Schema), Resources.Text(Schema));
            var isNew = WriteUnlessPresent(PathOf(map), $"#:schema ./{Schema}\n{Resources.Text($"maps/{map}")}");
            Console.WriteLine($"{(isNew ? "Wrote" : "Kept")} {PathOf(map)}");
            then = $"eobs replay {spec.FileName} FOLDER --map {map} --report replay.html";
        }

        Console.WriteLine($"""

            Next{(folder == "." ? "" : $", in {folder}")}:
              eobs design {spec.FileName} -o design.json --report design.html
              {then}
            """);
    }

    private static string SchemaOf(Example example) => $"schemas/{(example.IsScenario ? "scenario" : "spec")}.schema.json";

    private static string TextOf(Example example) => $"#:schema ./{SchemaOf(example)}\n{example.TextBesideSpec}";

    private static bool WriteUnlessPresent(string path, string text)
    {
        var absent = !Path.Exists(path);
        if (absent)
        {
            OutputFile.WriteText(path, text);
        }

        return absent;
    }
}
