using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>Holds the data folder for one runtime. The system lets go of it when the process ends, however that happens.</summary>
internal sealed class DataFolder : IDisposable
{
    private readonly FileStream held;

    public DataFolder(string path)
    {
        var lockPath = Path.Combine(path, "engine.lock");
        try
        {
            Create(path);
            held = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(lockPath))
        {
            throw new BadInputException(
                $"{path}: another runtime is using this data folder. Stop it, or give this one its own \"data\".", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path}: cannot use this data folder ({error.Message}). Check \"data\" and its permissions.", error);
        }
    }

    /// <summary>
    /// Creates the folder, if need be, closed to all but its owner and group: whoever can enter it can command the plant.
    /// </summary>
    public static void Create(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(path);
            return;
        }

        Directory.CreateDirectory(
            path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                | UnixFileMode.GroupRead | UnixFileMode.GroupExecute);
    }

    public void Dispose() => held.Dispose();
}
