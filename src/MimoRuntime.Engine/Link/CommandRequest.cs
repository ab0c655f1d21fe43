using System.Text;
using System.Text.Json;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>
/// A command on its way to the engine: its class, its JSON and its actor, on a line each. With the class named apart, the serializer
/// prepares for that one command instead of for all, which a short <c>mimo set</c> would notice.
/// </summary>
internal sealed record CommandRequest(Command Command, string Actor)
{
    public static CommandRequest Decode(ReadOnlySpan<byte> body) =>
        Encoding.UTF8.GetString(body).Split('\n', 3) is [var name, var json, var actor]
        && typeof(Command).Assembly.GetType(name) is { } type
        && type.IsSubclassOf(typeof(Command))
            ? new CommandRequest((Command)JsonSerializer.Deserialize(json, type, RuntimeJson.Exact)!, actor)
            : throw new JobFailedException("The runtime does not know this command. Use the same version of mimo as it runs.");

    public byte[] Encode() => Encoding.UTF8.GetBytes(
        $"{Command.GetType().FullName}\n{JsonSerializer.Serialize(Command, Command.GetType(), RuntimeJson.Exact)}\n{Actor}");
}
