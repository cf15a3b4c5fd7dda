/* Calling the toolkit: without the GIL, in the C locale, and so that Ctrl-C stops it. */
#include "native.h"

#include <signal.h>
#include <stdatomic.h>

/* Python only notes a signal until its main thread runs bytecode again. So during the main thread's
 * calls, a handler of ours comes before Python's. */
static struct sigaction pythons_action;
static _Atomic(weft_context *) context_to_cancel;
static atomic_bool was_interrupted;

static void on_interrupt(int number) {
    weft_context *context = context_to_cancel;
    was_interrupted = true;
    if (context)
        weft_context_cancel(context);
    pythons_action.sa_handler(number);
}

static bool catch_interrupt(weft_context *context) {
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) != 0 || action.sa_flags & SA_SIGINFO ||
        action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN)
        return false;
    if (action.sa_handler != on_interrupt) /* A child that was forked during a call has ours. */
        pythons_action = action;
    was_interrupted = false;
    context_to_cancel = context;
    action.sa_handler = on_interrupt;
    return sigaction(SIGINT, &action, NULL) == 0;
}

bool call_is_interrupted(const call *self) {
    return self->is_catching_interrupt && was_interrupted;
}

static bool on_progress(void *user, double done) {
    (void)done;
    return !call_is_interrupted(user);
}

static PyObject *diagnostic_tuple(const diagnostic *why) {
    const weft_error *error = &why->error;
    return Py_BuildValue("(iyyIILyyI)", (int)error->status, error->message, why->source,
                         error->line, error->column,
                         error->has_offset ? (long long)error->offset : -1LL, error->rule,
                         error->excerpt, error->excerpt_column);
}

/* No Python code may run in the middle of a job, so reports wait for its end. Takes `report` over.
 */
static void keep_report(call *self, PyObject *report) {
    if (!self->reports)
        self->reports = PyList_New(0);
    if (!report || !self->reports || PyList_Append(self->reports, report) != 0)
        PyErr_WriteUnraisable(NULL);
    Py_XDECREF(report);
}

static void on_warning(void *user, const diagnostic *warning) {
    call *self = user;
    PyEval_RestoreThread(self->thread);
    keep_report(self, diagnostic_tuple(warning));
    PyEval_SaveThread();
}

static void on_compiler_output(void *user, const char *line, bool is_warning) {
    call *self = user;
    (void)is_warning;
    PyEval_RestoreThread(self->thread);
    keep_report(self, PyBytes_FromString(line));
    PyEval_SaveThread();
}

static short_string spell_setting(const char *name) {
    return strcmp(name, "bind") == 0 ? string_printf("binding") : string_printf("%s=", name);
}

int call_argument(PyObject *call_context, void *address) {
    call *self = address;
    PyObject *capsule;
    int may_catch;
    if (!PyArg_ParseTuple(call_context, "Op", &capsule, &may_catch))
        return 0;
    self->may_catch_interrupt = may_catch;
    self->host = (toolkit_host){.user = self,
                                .warn = on_warning,
                                .compiler_output = on_compiler_output,
                                .progress = on_progress,
                                .spell_setting = spell_setting};
    return capsule == Py_None ||
           (self->host.context = PyCapsule_GetPointer(capsule, CONTEXT_CAPSULE)) != NULL;
}

void call_begin(call *self, interruption mode) {
    static locale_t c_locale; /* The GIL guards it. */
    if (!c_locale)
        c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    self->callers_locale = uselocale(c_locale);
    self->is_catching_interrupt =
        self->may_catch_interrupt && mode != INTERRUPT_AFTERWARDS &&
        catch_interrupt(mode == INTERRUPT_BY_CANCELLING ? self->host.context : NULL);
    self->thread = PyEval_SaveThread();
}

static bool deliver_reports(const call *self, bool ok) {
    PyObject *errors = PyImport_ImportModule("weft._errors");
    PyObject *result =
        errors
            ? PyObject_CallMethod(errors, "report", "ON", self->reports ? self->reports : Py_None,
                                  ok ? Py_NewRef(Py_None) : diagnostic_tuple(&self->why))
            : NULL;
    Py_XDECREF(errors);
    Py_XDECREF(result);
    return result != NULL;
}

bool call_end(call *self, bool ok) {
    if (self->is_catching_interrupt) {
        sigaction(SIGINT, &pythons_action, NULL);
        context_to_cancel = NULL;
    }
    uselocale(self->callers_locale);
    PyEval_RestoreThread(self->thread);
    if (ok && !self->reports)
        return true;
    /* KeyboardInterrupt takes the place of the failure that it caused. */
    ok = PyErr_CheckSignals() == 0 && deliver_reports(self, ok);
    Py_CLEAR(self->reports);
    return ok;
}

char *print_json(json root, bool *ok, diagnostic *why) {
    char *text = *ok ? json_text(root, false) : NULL;
    json_release(root);
    *ok = *ok && (text || fail_memory(why));
    return text;
}
