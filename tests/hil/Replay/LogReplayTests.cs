using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Replay;
using static EmbeddedObserver.Hil.Tests.Replay.Replayed;

namespace EmbeddedObserver.Hil.Tests.Replay;

public sealed class LogReplayTests
{
    [Fact]
    public void The_result_has_a_row_per_step_and_agent_and_an_empty_cell_is_a_missing_sample()
    {
        var log = new PlatoonLog(30) { Fault = (row, car, error) => car == 2 && row is 0 or 20 ? double.NaN : error };
        var replay = Of(log, options => options with { Ahead = [], AheadOffsets = [] });
        var rows = replay.Rows();
        Assert.StartsWith("time,agent,position,speed,acceleration,innovation_position\n", replay.Csv);
        Assert.Equal(
            Enumerable.Range(0, 150).Select(row => (row / 5 / 10.0, row % 5 + 1.0)), rows.Select(row => (row[0], row[1])));
        Assert.Equal([1], Enumerable.Range(0, 150).Where(row => double.IsNaN(rows[row][2])));
        Assert.Equal([1, 101], Enumerable.Range(0, 150).Where(row => double.IsNaN(rows[row][5])));
        Assert.Equal(1, replay.Count("no_relative_samples"));
    }

    [Fact]
    public void Errors_against_the_truth_are_those_of_the_written_estimates_and_lie_between_the_filters()
    {
        var log = new PlatoonLog(2000);
        var replay = Of(log, options => options with { Truth = ["speed=V{i}"], WarmUp = 20 });
        var speeds = log.Lines().Skip(1).SelectMany(line => line.Split(',').Where((_, column) => column % 4 == 3))
            .Select(double.Parse);
        var expected = Math.Sqrt(replay.Rows().Zip(speeds, (row, speed) => Math.Pow(row[3] - speed, 2)).Skip(5 * 200).Average());
        var errors = replay.Result.Run.Errors;
        Assert.Equal(expected, errors[0].State(1).Rms, 1e-12);
        Assert.InRange(expected, errors[2].State(1).Rms, errors[1].State(1).Rms);
        Assert.Equal(0, errors[0].State(0).Count);
    }

    [Fact]
    public void One_file_per_vehicle_gives_the_estimates_of_the_one_file()
    {
        using var folder = new TempFolder();
        var log = new PlatoonLog(100);
        var files = Enumerable.Range(1, 5).Select(car => folder.Write($"car{car}.csv", "time,x,gap\n" + string.Concat(
            log.Lines().Skip(1).Select(line => line.Split(','))
                .Select(cells => $"{cells[0]},{cells[4 * car - 3]},{cells[4 * car]}\n")))).ToList();
        var (expected, options) =
            (Of(log).Csv, OptionsFor(folder.PathOf("car{i}.csv")) with { Outputs = ["x"], Ahead = ["gap"] });
        Assert.Equal(expected, Of(Platoon, options).Csv);
        Assert.Equal(expected, Of(Platoon, options with { Logs = files }).Csv);
    }

    [Fact]
    public void A_list_of_columns_gives_what_the_pattern_gives() => Assert.Equal(
        Of(new PlatoonLog(20)).Csv,
        Of(new PlatoonLog(20), options => options with
        {
            Outputs = ["position=X1, X2,X3,X4,X5"],
            Ahead = ["Gap2,Gap3,Gap4,Gap5"],
            AheadOffsets = [[4.5, 4.5, 4.5, 4.5]],
        }).Csv);

    [Fact]
    public void A_known_input_moves_the_prediction_as_the_model_says()
    {
        using var folder = new TempFolder();
        var log =
            folder.Write("log.csv", "time,x,u\n0,0,3\n" + string.Concat(Enumerable.Range(1, 10).Select(k => $"{k}e-1,,3\n")));
        var rows = Of(Platoon, new ReplayOptions { Logs = [log], Outputs = ["x,-,-,-,-"], Inputs = ["u"] }).Rows();
        Assert.Equal(3 * (1 - Math.Exp(-2)), rows[50][4], 1e-12);
    }

    [Fact]
    public void A_regulator_in_the_design_does_not_move_the_estimates()
    {
        using var folder = new TempFolder();
        var spec = File.ReadAllText(Checkout.Example("platoon.toml")) + "[controller]\nQ1 = 1\nQ2 = 1\nR = 1\nfallback = [-3]\n";
        var controlled = ObserverDesigner.Design(SpecReader.Parse(spec, "controlled.toml"));
        Assert.Equal(Of(new PlatoonLog(50)).Rows(), Of(controlled, OptionsFor(new PlatoonLog(50).WriteTo(folder))).Rows());
    }

    [Fact]
    public void After_a_day_without_rows_the_observers_start_over()
    {
        using var folder = new TempFolder();
        var lines = new PlatoonLog(50).Lines().ToList();
        var log = folder.Write("log.csv", string.Join('\n', [.. lines, .. lines.Skip(1).Select(line => "8640" + line)]));
        var rows = Of(Platoon, OptionsFor(log)).Rows();
        Assert.Equal(rows[..250].Select(row => row[1..]), rows[250..].Select(row => row[1..]));
    }

    [Fact]
    public void A_slower_log_is_tracked_and_its_noise_is_judged_on_its_own_rows()
    {
        using var folder = new TempFolder();
        var result = Of(Platoon, OptionsFor(EveryTenthRow(folder)) with { Truth = ["True{i}"] }).Result;
        Assert.InRange(result.Run.Errors[0].State(0).Rms, 0, 1.5);
        Assert.Equal(["other_rate"], result.Notes.Select(note => note.Kind).Except(["gated"]));
        Assert.Equal([0, 0], result.Noise.Select(fit => fit.Findings.Count));
        Assert.Equal(0.1, result.SampledShare, 0.001);
    }

    [Fact]
    public void Observers_that_run_away_on_too_few_samples_are_reported()
    {
        using var folder = new TempFolder();
        var options = OptionsFor(EveryTenthRow(folder)) with { Interpolates = false };
        var precise = File.ReadAllText(Checkout.Example("platoon.toml")).Replace("[1.5]", "[0.01]", StringComparison.Ordinal);
        Assert.Equal(0, Of(Platoon, options).Count("diverged"));
        Assert.Equal(1, Of(ObserverDesigner.Design(SpecReader.Parse(precise)), options).Count("diverged"));
    }

    [Fact]
    public void Options_that_do_not_suit_the_design_are_refused_before_the_log_is_read()
    {
        var sound = OptionsFor("absent.csv");
        Refused("give --output once for each output of the design (position)", sound with { Outputs = [] });
        Refused("--output is given 2 times, but the design has only 1 (position)", sound with { Outputs = ["A{i}", "B{i}"] });
        Refused("--output 'X' names one column for all agents", sound with { Outputs = ["X"] });
        Refused("'A,B' lists 2 columns, but agents 1 to 5 need 5", sound with { Outputs = ["A,B"] });
        Refused("--truth is given twice for the state 'position'", sound with { Truth = ["A{i}", "Position=B{i}"] });
        Refused("--ahead-offset lists 2 values; give one for all, or 4", sound with { AheadOffsets = [[1, 2]] });
        Refused("each --ahead-offset belongs to an --ahead", sound with { Ahead = [] });
        Refused("2 logs are given for 5 agents", sound with { Logs = ["a", "b"] });
        Refused("--ahead: the design has no relative sensors", sound,
            Platoon with { Spec = Platoon.Spec with { RelativeSensing = false } });
        Refused("absent.csv: no such file", sound);

        static void Refused(string expected, ReplayOptions options, FixedGainDesign? design = null) =>
            Assert.StartsWith(expected, Assert.Throws<InputException>(() => Of(design ?? Platoon, options)).Message);
    }

    [Fact]
    public void The_AstaZero_drive_is_tracked_as_it_is()
    {
        var replay = Of(Platoon, OptionsFor(Require.Data("platoon/ASta_040719_platoon7.csv")) with
        {
            Ahead = ["Spacing{i}"],
            AheadOffsets = [[5.196, 4.706, 4.957, 4.957]],
            Truth = ["X{i}", "SpeedDoppler{i}"],
        });
        var (run, errors) = (replay.Result.Run, replay.Result.Run.Errors[0]);
        Assert.Equal((9227, 1, 923.6), (run.Steps, run.StartTime, Math.Round(run.EndTime, 9)));
        Assert.Empty(replay.Result.Notes);

        // Without added noise the errors stay below those that the same drive is allowed with it.
        Assert.InRange(errors.State(0).Rms, 0, 0.42);
        Assert.InRange(errors.Gap(0).Rms, 0, 0.15);
        Assert.InRange(errors.State(1).Rms, 0, run.Errors[1].State(1).Rms);
    }

    [Fact]
    public void The_ZalaZone_drive_is_read_past_its_title_rows_and_empty_cells()
    {
        var replay = OfSpeeds(8, "platoon/dynamic_part23.csv", "Speed{i}");
        Assert.Equal((729, 430, 5), (replay.Result.Run.Steps, replay.Result.Run.StartTime, replay.Count("title_rows")));
        Assert.Equal([8.137647916589215, double.NaN], [replay.Rows()[0][2], replay.Rows()[6][2]]);
        Assert.InRange(replay.Result.Run.Errors[0].State(0).Rms, 0, 0.05);
    }

    [Fact]
    public void The_CARMA_drive_is_sorted_into_whole_steps()
    {
        var replay = OfSpeeds(5, "platoon/data5.csv", "leader_GPS_CARMA_speed" + string.Concat(
            Enumerable.Range(1, 4).Select(car => $",follower{car}_GPS_CARMA_speed")));
        Assert.Equal((4000, 5, 564, 0),
            (replay.Result.Run.Steps, replay.Count("reordered"), replay.Count("empty_cells"), replay.Count("gaps")));
        Assert.InRange(replay.Result.Run.Errors[0].State(0).Rms, 0, 0.1);
    }

    private static string EveryTenthRow(TempFolder folder) =>
        folder.Write("log.csv", string.Join('\n', new PlatoonLog(3000).Lines().Where((_, line) => line == 0 || line % 10 == 1)));

    private static Replayed OfSpeeds(int cars, string file, string columns)
    {
        var text = File.ReadAllText(Checkout.Example("speed.toml"))
            .Replace("agents = 5", $"agents = {cars}", StringComparison.Ordinal);
        var options = new ReplayOptions { Logs = [Require.Data(file)], Outputs = [columns], Truth = [columns] };
        return Of(ObserverDesigner.Design(SpecReader.Parse(text, "speed.toml")), options);
    }
}
