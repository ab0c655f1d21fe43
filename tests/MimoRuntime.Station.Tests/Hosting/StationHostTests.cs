using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Station.History;

namespace MimoRuntime.Station.Tests.Hosting;

public sealed class StationHostTests
{
    [Fact]
    public async Task The_command_line_needs_no_login_and_no_web_address_and_gets_the_stations_exceptions()
    {
        using var station = new RunningStation(settings => settings with { Web = null });
        using var client = new StationClient(station.Settings);
        Task Put(string route, double value) => client.SendAsync(HttpMethod.Put, $"/api/plants/column/{route}", new { value }, default);

        await Put("measurements/xD/setpoint", 96.5);

        Assert.Equal(96.5, station.Top.Setpoint);
        Assert.Contains(station.Events(), e => e.Kind == "setpoint" && e.Actor == $"{Environment.UserName} (command line)");
        Assert.Contains(
            "outside its range", (await Assert.ThrowsAsync<BadInputException>(() => Put("measurements/xD/setpoint", 1))).Message);
        Assert.Contains("in auto", (await Assert.ThrowsAsync<JobFailedException>(() => Put("actuators/steam/value", 2))).Message);
        station.Stop();
        Assert.Contains("does not answer", (await Assert.ThrowsAsync<JobFailedException>(() => Put("actuators/steam/value", 2))).Message);
    }

    [Fact]
    public void A_port_in_use_is_bad_input_that_names_the_address()
    {
        using var station = new RunningStation(start: false);
        using var other = new TcpListener(station.Settings.Web.Listen);
        other.Start();

        Assert.StartsWith(
            $"web: cannot listen on {station.Settings.Web.Listen}", Assert.Throws<BadInputException>(() => station.Start()).Message);
    }

    [Fact]
    public void A_stopped_station_writes_no_more_history()
    {
        using var station = new RunningStation();
        var (recorder, file) = (station.Recorder, HistoryFile.PathIn(station.Settings.DataFolder));
        recorder.CatchUp();
        station.Stop();
        File.Delete(file);

        recorder.CatchUp();

        Assert.False(File.Exists(file));
    }

    [Fact]
    public async Task A_killed_stations_socket_is_replaced_but_a_running_ones_is_not()
    {
        using var station = new RunningStation(settings => settings with { Web = null }, start: false);
        await File.WriteAllTextAsync(Path.Combine(station.Settings.DataFolder, "station.sock"), "");
        station.Start();

        await Assert.ThrowsAsync<JobFailedException>(() => StationHost.StartAsync(station.Settings, station.Engine, new StationOptions()));

        using var client = new StationClient(station.Settings);
        Assert.Equal("engineer", (await client.GetAsync<JsonElement>("/api/session", default)).GetProperty("role").GetString());
    }

    [Fact]
    public void Plain_http_beyond_loopback_is_refused_unless_it_is_asked_for()
    {
        using var station = new RunningStation(Everywhere, start: false);

        Assert.Contains("allow-insecure", Assert.Throws<BadInputException>(() => station.Start()).Message);
    }

    [Fact]
    public async Task Beyond_loopback_reads_need_a_viewer_but_health_and_metrics_do_not()
    {
        using var station = new RunningStation(Everywhere, start: false);
        var files = SelfSigned.In(station.Settings.DataFolder);
        station.Settings =
            station.Settings with { Web = station.Settings.Web with { Certificate = files.Certificate, CertificateKey = files.Key } };
        station.Start(new StationOptions { Clock = new ManualClock() });
        async Task<HttpStatusCode> Get(string path, Role? role)
        {
            var handler = new SocketsHttpHandler { UseProxy = false };
            handler.SslOptions.RemoteCertificateValidationCallback = (_, offered, _, _) => offered.GetCertHashString() == files.Thumbprint;
            return (await station.Client(role, handler).GetAsync(path)).StatusCode;
        }

        Assert.Equal("https", station.Address.Scheme);
        foreach (var path in new[] { "/api/status", "/api/live", "/api/site", "/api/openapi.json", "/api/plants/column/tuning/sessions" })
        {
            Assert.Equal((HttpStatusCode.Unauthorized, HttpStatusCode.OK), (await Get(path, null), await Get(path, Role.Viewer)));
        }

        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.OK), (await Get("/health", null), await Get("/metrics", null)));
    }

    [Fact]
    public void A_certificate_that_cannot_be_read_is_bad_input()
    {
        using var station = new RunningStation(
            settings => settings with { Web = settings.Web with { Certificate = settings.FilePath } }, start: false);

        Assert.Contains("PEM certificate", Assert.Throws<BadInputException>(() => station.Start()).Message);
    }

    private static RuntimeSettings Everywhere(RuntimeSettings settings) =>
        settings with { Web = new WebSettings(new IPEndPoint(IPAddress.Any, settings.Web.Listen.Port)) };
}
