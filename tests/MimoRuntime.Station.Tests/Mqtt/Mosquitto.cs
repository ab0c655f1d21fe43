using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MQTTnet;
using MQTTnet.Protocol;

namespace MimoRuntime.Station.Tests.Mqtt;

/// <summary>A broker on loopback, with a subscriber to everything. It can be stopped and started again.</summary>
internal sealed class Mosquitto : IDisposable
{
    public const string User = "plant", Password = "broker secret";

    private readonly ScratchFolder folder = new();
    private readonly int openPort = Loopback.FreePort();
    private readonly ConcurrentQueue<(string Topic, string Payload)> messages = new();
    private Process? process;
    private IMqttClient? subscriber;

    public Mosquitto()
    {
        Certificate = SelfSigned.In(folder.Root);
        var passwords = folder.PathOf("passwords");
        Process.Start(Programs.Find("mosquitto_passwd"), ["-c", "-b", passwords, User, Password]).WaitForExit();
        folder.Write("mosquitto.conf", $"""
            per_listener_settings true
            user {Environment.UserName}
            log_dest none
            persistence true
            persistence_location {folder.Root}/
            listener {Port} 127.0.0.1
            certfile {Certificate.Certificate}
            keyfile {Certificate.Key}
            password_file {passwords}
            listener {openPort} 127.0.0.1
            allow_anonymous true
            """);
    }

    public static bool IsInstalled => Programs.Find("mosquitto") is not null && Programs.Find("mosquitto_passwd") is not null;

    /// <summary>Takes only TLS, and only with the password.</summary>
    public int Port { get; } = Loopback.FreePort();

    public SelfSigned Certificate { get; }

    public string[] Received(string topic) => [.. messages.Where(message => message.Topic == topic).Select(message => message.Payload)];

    public async Task StartAsync()
    {
        process = Process.Start(Programs.Find("mosquitto"), ["-c", folder.PathOf("mosquitto.conf")]);
        Eventually.True(IsListening, "mosquitto listens");
        subscriber = new MqttClientFactory().CreateMqttClient();
        subscriber.ApplicationMessageReceivedAsync += received =>
        {
            messages.Enqueue((received.ApplicationMessage.Topic, received.ApplicationMessage.ConvertPayloadToString()));
            return Task.CompletedTask;
        };

        // The broker keeps this session, so nothing is lost if the station is back before the subscriber.
        await subscriber.ConnectAsync(new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", openPort).WithClientId("test").WithCleanSession(false).WithSessionExpiryInterval(3600).Build());
        await subscriber.SubscribeAsync("#", MqttQualityOfServiceLevel.AtLeastOnce);
    }

    public void Stop()
    {
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        process.WaitForExit();
        subscriber.Dispose();
    }

    public void Dispose()
    {
        subscriber?.Dispose();
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }

    private bool IsListening()
    {
        using var probe = new TcpClient();
        try
        {
            probe.Connect(IPAddress.Loopback, openPort);
            return true;
        }
        catch (SocketException)
        {
            Assert.False(process.HasExited, "mosquitto did not start.");
            return false;
        }
    }
}
