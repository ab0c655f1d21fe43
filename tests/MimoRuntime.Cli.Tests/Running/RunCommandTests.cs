using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Station;

namespace MimoRuntime.Cli.Tests;

public class RunCommandTests
{
    [Fact]
    public void An_operator_runs_two_plants_from_the_command_line_and_a_clean_stop_writes_the_safe_values()
    {
        using var site = new RunningColumns { AsShipped = true };
        Assert.Equal(1, Mimo.Run("status", site.Config).Status);
        site.Start();
        Assert.Equal(2, Mimo.Run("run", site.Config).Status);

        Assert.Contains("from 96 to 96.5", Mimo.Run("set", site.Config, "east.xD", "96.5").Out);
        Eventually.True(() => Math.Abs(site.Loop("east", "xD").GetProperty("value").GetDouble() - 96.5) < 1e-3, "xD reached its setpoint");
        Assert.Equal(96, site.Loop("west", "xD").GetProperty("value").GetDouble(), 1e-3);

        Assert.Equal(1, Mimo.Run("set", site.Config, "west.reflux", "2").Status);
        Assert.Equal(2, Mimo.Run("set", site.Config, "west.xD", "101").Status);
        Assert.Equal(2, Mimo.Run("mode", site.Config, "north", "auto").Status);
        Assert.Equal(0, Mimo.Run("mode", site.Config, "west.xD", "manual").Status);
        Assert.Equal(0, Mimo.Run("set", site.Config, "west.reflux", "2").Status);
        Assert.Equal("manual", site.Loop("west", "xD").GetProperty("mode").GetString());

        var wild = site.Folder.Write("wild.yaml", "format: 1\ntime-unit: min\nloops: [{ kc: 5, ti: 1 }, { kc: -1, ti: 1 }]");
        Assert.Equal(1, Mimo.Run("apply", site.Config, "east", wild).Status);
        Assert.Equal(1, Mimo.Run("rollback", site.Config, "east").Status);
        Assert.Equal(0, Mimo.Run("apply", site.Config, "east", Repository.PathOf("config/controllers/wood-berry-blt.yaml")).Status);
        Assert.Equal(0, Mimo.Run("rollback", site.Config, "east").Status);
        Assert.Matches(@"east\.xD +96\.\d+ +good +96\.5 +auto +reflux", Mimo.Run("status", site.Config).Out);
        Assert.Equal(0, Mimo.Run("status", site.Config, "--json").Json.GetProperty("scan").GetProperty("allocatedBytes").GetInt64());
        Assert.Equal(0, Mimo.Run("status", site.Config, "--json").Json.GetProperty("scan").GetProperty("compiledMethods").GetInt64());

        Assert.Equal(0, site.Engine.Stop());
        Assert.Equal([2, 1], new[] { site.Register(1, 0), site.Register(1, 1) });
    }

    [Fact]
    public void A_station_that_is_killed_is_started_again()
    {
        using var site = new RunningColumns().Start();
        int[] Stations() =>
            [.. Regex.Matches(site.Engine.Printed, @"station runs as process (\d+)").Select(match => int.Parse(match.Groups[1].Value))];
        site.Engine.WaitFor("station runs as process");
        Process.GetProcessById(Stations()[0]).Kill();
        Eventually.True(() => Stations().Length == 2, "a second station started");
        Assert.Equal("auto", site.Loop("east", "xD").GetProperty("mode").GetString());
    }

    [Theory]
    [InlineData("xD:", "top:", "has changed")]
    [InlineData("[90, 100]", "[90, 100", "would not start now")]
    public void An_edit_to_the_configuration_reaches_neither_the_commands_nor_a_restarted_station(string old, string edit, string warning)
    {
        using var site = new RunningColumns().Start();
        var station = Regex.Match(site.Engine.WaitFor("station runs as process").Printed, @"station runs as process (\d+)");
        File.WriteAllText(site.Config, File.ReadAllText(site.Config).Replace(old, edit));
        Process.GetProcessById(int.Parse(station.Groups[1].Value)).Kill();

        Assert.Contains(warning, Mimo.Run("mode", site.Config, "east.xD", "manual").Error);
        Assert.Equal("manual", site.Loop("east", "xD").GetProperty("mode").GetString());
        Eventually.True(() => SiteOf(site) is not null, "a second station answered");
        Assert.Contains("\"xD\"", SiteOf(site));
    }

    [Fact]
    public void A_web_port_in_use_is_one_message_and_status_2()
    {
        using var folder = new ScratchFolder();
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        Examples.Extract(folder.Root);
        var text = File.ReadAllText(folder.PathOf("demo.yaml")).Replace("127.0.0.1:8080", $"{taken.LocalEndpoint}")
            .Replace(":5020", $":{Loopback.FreePort()}");
        var result = Mimo.Run("run", folder.Write("demo.yaml", text));
        Assert.Equal(2, result.Status);
        Assert.Contains($"{taken.LocalEndpoint}", Assert.Single(result.Error.Trim().Split('\n')));
    }

    /// <summary>A few kills by default; <c>MIMO_KILLS=100</c> gives the full figure.</summary>
    [Fact]
    public void Being_killed_loses_nothing_acknowledged_and_bumps_no_actuator()
    {
        using var site = new RunningColumns().Start();
        var random = new Random(9);
        var steady = Settle(site);
        var change = new Change(96, Mode.Auto, 3.013);
        for (var kills = int.Parse(Environment.GetEnvironmentVariable("MIMO_KILLS") ?? "3"); kills > 0; kills--)
        {
            var (acknowledged, unanswered) = KillDuringChanges(site, change, random);
            using var runtime = site.Start().Connect();
            change = Change.Of(runtime);
            Assert.Contains(change, new[] { acknowledged, unanswered });
            Assert.StartsWith("Warm start", runtime.Status().Start);

            Eventually.True(() => runtime.Status().Scan.Count > 200, "200 scans ran");
            var samples = runtime.Samples("east", 0);
            Assert.All(
                Enumerable.Range(0, samples.Count),
                k => Assert.Equal(steady, samples.Actuators(k).ToArray(), (a, b) => Math.Abs(a - b) <= 0.002));
        }
    }

    private static string SiteOf(RunningColumns site)
    {
        using var client = new StationClient(site.Settings);
        try
        {
            return Task.Run(() => client.SendAsync(HttpMethod.Get, "api/site", null, default)).GetAwaiter().GetResult();
        }
        catch (JobFailedException)
        {
            return null;
        }
    }

    private static double[] Settle(RunningColumns site)
    {
        using var runtime = site.Connect();
        runtime.Execute(new SetValue("east", "xD", 97), "test");
        var from = runtime.Status().Scan.Count;
        Eventually.True(() => runtime.Status().Scan.Count > from + 2000, "the column settled");
        return [site.Register(0, 0), site.Register(0, 1)];
    }

    /// <summary>Changes the west column as fast as the engine answers. The change that was cut off may or may not have been made.</summary>
    private static (Change Acknowledged, Change Unanswered) KillDuringChanges(RunningColumns site, Change acknowledged, Random random)
    {
        using var runtime = site.Connect();
        var killed = Task.Delay(random.Next(20, 400)).ContinueWith(_ => site.Engine.Process.Kill(), TaskScheduler.Default);
        while (true)
        {
            var (next, command) = acknowledged.Next(random);
            if (Record.Exception(() => runtime.Execute(command, "test")) is { } error)
            {
                killed.Wait();
                Assert.Contains("runtime", error.Message);
                return (acknowledged, next);
            }

            acknowledged = next;
        }
    }

    private sealed record Change(double Setpoint, Mode Mode, double Kp)
    {
        public static Change Of(IRuntime runtime)
        {
            var loop = runtime.Status().Plants["west"].Measurements["xD"];
            var controller = (DiagonalController)runtime.Controllers("west")[0].Controller;
            return new Change(loop.Setpoint, loop.TargetMode, ((PiLeadLoop)controller.Loops[0]).Kp);
        }

        public (Change Next, Command Command) Next(Random random)
        {
            var (fraction, other) = (random.NextDouble(), Mode == Mode.Auto ? Mode.Manual : Mode.Auto);
            var controller = Plants.TsayController with { Loops = [new PiLeadLoop(1 + fraction, 0.1), new PiLeadLoop(1, 0.1)] };
            return random.Next(3) switch
            {
                0 => (this with { Setpoint = 96 + fraction }, new SetValue("west", "xD", 96 + fraction)),
                1 => (this with { Mode = other }, new SetMode("west", "xD", other)),
                _ => (this with { Kp = 1 + fraction }, new ApplyController("west", new ControllerPlan(controller))),
            };
        }
    }
}
