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
    public void A_message_that_cannot_be_shown_does_not_change_the_exit_status()
    {
        Skip.IfNot(File.Exists("/dev/full"), "There is no device that refuses every write, as a closed terminal does.");
        string[] script = ["-c", "exec dotnet \"$0\" run \"$1\" 2>/dev/full", Path.Combine(AppContext.BaseDirectory, "mimo.dll"), "absent"];

        using var mimo = Process.Start("sh", script);
        mimo.WaitForExit();

        Assert.Equal(2, mimo.ExitCode);
    }

    [SkippableFact]
    public void Under_any_service_manager_it_reports_ready_outlives_its_terminal_and_fails_if_a_stop_leaves_an_output_unsafe()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "systemd is for Linux.");
        using var site = new Field.LoopSite("100 ms", "ADDRESS");
        using var notices = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 120_000 };
        notices.Bind(new UnixDomainSocketEndPoint(scratch.PathOf("notify")));

        using var service =
            new MimoProcess([.. MimoProcess.QuickStart, new("NOTIFY_SOCKET", scratch.PathOf("notify"))], "run", site.Config);
        var buffer = new byte[256];
        void Hear(string notice) => Eventually.True(
            () => Encoding.UTF8.GetString(buffer, 0, notices.Receive(buffer)).Contains(notice), $"the runtime sent {notice}");
        Hear("READY=1");
        Hear("WATCHDOG=1");

        service.Signal("HUP");
        service.WaitFor("Control goes on");
        Assert.True(Mimo.Run("status", site.Config, "--json").Json.GetProperty("scan").GetProperty("count").GetInt64() > 0);

        Assert.Equal(1, service.Stop());
        Hear("EXTEND_TIMEOUT_USEC=");
        service.WaitFor("may not be safe, since no write was confirmed: p1.u on d1.");
    }
}
