using MimoRuntime.Engine;
using MimoRuntime.Station.History;

namespace MimoRuntime.Station.Tests.History;

public sealed class HistoryRecorderTests : IDisposable
{
    private readonly RunningStation station = new(start: false);

    private string Path => HistoryFile.PathIn(station.Settings.DataFolder);

    private bool AlarmIsActive => station.Engine.Status().Alarms.Any(alarm => alarm is { Kind: AlarmKind.History, Active: true });

    public void Dispose() => station.Dispose();

    [Fact]
    public void History_has_no_gap_and_no_duplicate_after_the_station_or_the_engines_socket_was_away()
    {
        station.Start();
        Work(96.1);
        station.Stop();
        Work(96.2);
        station.Start();
        station.Engine.Away = true;
        Assert.Null(station.Recorder.CatchUp());
        Work(96.3);
        station.Engine.Away = false;

        Assert.Equal(
            ["96.1 (Modbus)", "96.2 (Modbus)", "96.3 (Modbus)"], station.Events().Where(e => e.Kind == "setpoint").Select(e => e.Actor));
        AssertEveryScanIsStoredOnce();
    }

    [Fact]
    public void A_write_that_fails_raises_the_alarm_and_recording_catches_up_by_itself()
    {
        station.Start();
        using var other = HistoryFile.Open(station.Settings.DataFolder);

        // It fails late in the transaction, after the samples have gone in.
        other.RunScript("CREATE TRIGGER refuse BEFORE INSERT ON events BEGIN SELECT RAISE(ROLLBACK, 'database or disk is full'); END");
        Work(96.1);
        Settle();
        Assert.True(AlarmIsActive);
        Assert.Contains("disk is full", station.Recorder.Failure);

        other.RunScript("DROP TRIGGER refuse");
        Settle();
        Assert.False(AlarmIsActive);
        Assert.Single(station.Events(), e => e.Kind == "setpoint");
        AssertEveryScanIsStoredOnce();
    }

    [Fact]
    public void A_damaged_file_is_kept_aside_and_a_new_history_begins()
    {
        var rubbish = new string('x', 8192);
        File.WriteAllText(Path, rubbish);
        station.Start();
        Settle();

        Assert.Single(station.Events(), e => e.Text.StartsWith("The history was damaged", StringComparison.Ordinal));
        Assert.Equal(rubbish, File.ReadAllText(Directory.GetFiles(station.Settings.DataFolder, "history-damaged-*.db").Single()));
        AssertEveryScanIsStoredOnce();
    }

    [SkippableFact]
    public void A_file_that_is_deleted_under_the_station_is_made_anew()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows does not delete an open file.");
        station.Start();
        Settle();
        File.Delete(Path);
        Work(96.1);

        AssertEveryScanIsStoredOnce();
    }

    [Fact]
    public void A_configuration_edited_under_a_running_engine_does_not_mislabel_history()
    {
        var (read, column) = (station.Settings, station.Settings.Plants[0]);
        station.Settings = read with { Plants = [column with { Actuators = [.. column.Actuators.Reverse()] }] };
        station.Start();
        Work(96.1);
        station.Settings = read;

        AssertEveryScanIsStoredOnce();
    }

    [Fact]
    public void A_file_from_a_newer_version_is_left_alone_with_an_alarm()
    {
        using (var database = HistoryFile.Open(station.Settings.DataFolder))
        {
            database.RunScript("PRAGMA user_version = 99");
        }

        var before = File.ReadAllBytes(Path);
        station.Start();
        Settle();

        Assert.True(AlarmIsActive);
        Assert.Contains("has version 99", station.Recorder.Failure);
        Assert.Equal(before, File.ReadAllBytes(Path));
    }

    private void Work(double setpoint)
    {
        station.Engine.Virtual.Execute(new SetValue("column", "xD", setpoint), $"{setpoint} (Modbus)");
        station.Scan(100);
    }

    private void Settle()
    {
        station.Recorder.CatchUp();
        station.Scan(1);
    }

    private void AssertEveryScanIsStoredOnce()
    {
        var scans = (int)station.Recorder.CatchUp().Plants["column"].NextSample;
        var ring = station.Engine.Samples("column", 0);
        using var history = HistoryReader.Open(station.Settings);
        Assert.Equal(
            Enumerable.Range(0, scans).Select(k => (ring.UnixMilliseconds(k), ring.Actuators(k)[0])),
            history.Samples("column", new HistorySpan()).Select(sample => (sample.WallMs, sample.Actuator(0))));
    }
}
