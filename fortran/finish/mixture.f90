!> The small problem of the finish: mix known decisions, the columns, so that at the weights of the mix no
!> column pays more than the mix does.
module olmed_mixture
   use olmed_kinds, only: dp
   implicit none (type, external)
   private
   public :: mixture_t, reserve_columns, blend, widen

   type :: mixture_t
      integer :: count = 0
      real(dp), allocatable :: outcome(:, :), drive(:, :)  !! (k, column)
      real(dp), allocatable :: mix(:)                      !! not negative, and sums to 1
   end type mixture_t

contains

   !> Makes room for `capacity` columns, and keeps those that are there.
   pure subroutine reserve_columns(mixture, k, capacity, stat)
      type(mixture_t), intent(inout) :: mixture
      integer, intent(in) :: k, capacity
      integer, intent(out) :: stat
      real(dp), allocatable :: mix(:)

      call widen(mixture%outcome, k, mixture%count, capacity, stat)
      if (stat == 0) call widen(mixture%drive, k, mixture%count, capacity, stat)
      if (stat == 0) allocate (mix(capacity), stat=stat)
      if (stat /= 0) return
      if (mixture%count > 0) mix(:mixture%count) = mixture%mix(:mixture%count)
      call move_alloc(mix, mixture%mix)
   end subroutine reserve_columns

   pure subroutine widen(matrix, rows, kept, capacity, stat)
      real(dp), allocatable, intent(inout) :: matrix(:, :)
      integer, intent(in) :: rows, kept, capacity
      integer, intent(out) :: stat
      real(dp), allocatable :: wider(:, :)

      allocate (wider(rows, capacity), stat=stat)
      if (stat /= 0) return
      if (kept > 0) wider(:, :kept) = matrix(:, :kept)
      call move_alloc(wider, matrix)
   end subroutine widen

   pure subroutine blend(columns, mix, blended)
      real(dp), contiguous, intent(in) :: columns(:, :), mix(:)
      real(dp), contiguous, intent(out) :: blended(:)
      integer :: j

      blended = 0
      do j = 1, size(mix)
         if (mix(j) /= 0) blended = blended + mix(j)*columns(:, j)
      end do
   end subroutine blend

end module olmed_mixture
