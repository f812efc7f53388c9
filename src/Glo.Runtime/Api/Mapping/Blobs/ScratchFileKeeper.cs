using System.Runtime.InteropServices;

namespace Glo.Api;

/// <summary>
/// Closes a temporary file once its user is gone for good. A session brings back an edited object that the program has dropped,
/// and the file's own finalizer would have run by then.
/// </summary>
internal sealed class ScratchFileKeeper
{
    private readonly WeakGCHandle<object> _user;
    private readonly GCHandle<ScratchFile> _file;

    private ScratchFileKeeper(ScratchFile file, object user) => (_file, _user) = (new(file), new(user, trackResurrection: true));

    ~ScratchFileKeeper()
    {
        if (_user.TryGetTarget(out _))
        {
            GC.ReRegisterForFinalize(this);
            return;
        }

        _file.Target.Dispose();
        _file.Dispose();
        _user.Dispose();
    }

    public static ScratchFile Open(int blockSize, object user)
    {
        var file = new ScratchFile(blockSize);
        GC.KeepAlive(new ScratchFileKeeper(file, user));
        return file;
    }
}
