using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace MimoRuntime.Cli.Tests;

public sealed class SystemdTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void The_unit_passes_systemds_own_check_without_a_remark()
    {
        Skip.If(Programs.Find("systemd-analyze") is null, "systemd is not installed.");
        var unit = File.ReadAllText(Repository.PathOf("deploy/mimo.service")).Replace("/opt/mimo/", AppContext.BaseDirectory);
        var arguments = new[] { "verify", "--recursive-errors=no", scratch.Write("mimo.service", unit) };

        using var check = Process.Start(new ProcessStartInfo("systemd-analyze", arguments) { RedirectStandardError = true });
        var remarks = check.StandardError.ReadToEnd();
        check.WaitForExit();

        Assert.DoesNotContain("mimo.service", remarks);
        Assert.Equal(0, check.ExitCode);
    }

    [SkippableFact]
    public void Under_a_service_manager_the_runtime_reports_ready_and_feeds_the_watchdog()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "systemd is for Linux.");
        var config = scratch.PathOf("plant.yaml");
        Mimo.Run("init", config, "--device", $"127.0.0.1:{Loopback.FreePort()}");
        File.WriteAllText(config, File.ReadAllText(config).Replace("web:", "# web:"));
        using var notices = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 120_000 };
        notices.Bind(new UnixDomainSocketEndPoint(scratch.PathOf("notify")));

        // The host knows a service by a parent called systemd, so a shell of that name stands in for it.
        var manager = File.CreateSymbolicLink(scratch.PathOf("systemd"), "/bin/sh").FullName;
        string[] script =
            ["-c", "MANAGERPID=$$ dotnet \"$0\" run \"$1\" 2>/dev/null; exit", Path.Combine(AppContext.BaseDirectory, "mimo.dll"), config];
        using var service = Process.Start(
            new ProcessStartInfo(manager, script) { Environment = { ["NOTIFY_SOCKET"] = scratch.PathOf("notify") } });
        try
        {
            var (heard, buffer) = (new HashSet<string>(), new byte[256]);
            Eventually.True(
                () => heard.Add(Encoding.UTF8.GetString(buffer, 0, notices.Receive(buffer)))
                && heard.IsSupersetOf(["READY=1", "WATCHDOG=1"]),
                "the runtime reported ready and fed the watchdog");
            Assert.True(Mimo.Run("status", config, "--json").Json.GetProperty("scan").GetProperty("count").GetInt64() > 0);
        }
        finally
        {
            service.Kill(entireProcessTree: true);
            service.WaitForExit();
        }
    }
}
